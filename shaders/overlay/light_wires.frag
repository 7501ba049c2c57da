#version 460
#pragma vertex overlay/light_wires.vert
// A line in the light's own colour, with smooth sides.

layout(location = 0) in vec2 offset_and_pixel;
layout(location = 1) flat in vec4 wire_color;
layout(location = 2) flat in float half_width;
layout(location = 0) out vec4 result;

void main() {
    float coverage = clamp(half_width + 0.5 - abs(offset_and_pixel.x / offset_and_pixel.y), 0.0, 1.0);
    result = vec4(wire_color.rgb, 1.0) * (wire_color.a * coverage);
}
