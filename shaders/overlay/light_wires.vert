#version 460
// Widens one line of a light's shape into a strip that faces the eye.

#include "camera.glsl"

layout(location = 0) in vec3 from;
layout(location = 1) in vec3 to;
layout(location = 2) in vec4 color;  // with its opacity

layout(location = 0) out vec2 offset_and_pixel;  // their ratio is the distance from the line, in pixels
layout(location = 1) flat out vec4 wire_color;
layout(location = 2) flat out float half_width;

layout(push_constant) uniform Stroke {
    float pixels;      // from side to side
    float brightness;
} stroke;

// In pixels towards the eye, so that a panel that is flush with a ceiling keeps its outline.
const float LIFT = 4.0;
const vec2 CORNERS[6] = vec2[](vec2(0, -1), vec2(1, -1), vec2(1, 1), vec2(0, -1), vec2(1, 1), vec2(0, 1));

void main() {
    vec2 corner = CORNERS[gl_VertexIndex];
    vec3 relative = (corner.x == 0.0 ? from : to) - frame.eye;
    vec3 side = cross((to - from) * inversesqrt(dot(to - from, to - from) + 1e-37), view_direction(from - frame.eye));
    side *= inversesqrt(dot(side, side) + 1e-37);
    // It is linear in the depth, and so stays right where the near plane cuts the line.
    float pixel = pixel_width(depth_of(relative));
    half_width = 0.5 * stroke.pixels;
    offset_and_pixel = vec2(corner.y * (half_width + 0.5), 1.0) * pixel;
    vec3 back = frame.is_orthographic > 0.0 ? -frame.forward * pixel : -relative * pixel_width(1.0);
    gl_Position = frame.clip_from_relative * vec4(relative + side * offset_and_pixel.x + back * LIFT, 1.0);
    wire_color = vec4(color.rgb * stroke.brightness, color.a);
}
