#version 460
#pragma vertex overlay/light_gizmos.vert
// The light's own colour, unlit. Edges are darker, so that a cube reads as a cube.

layout(location = 0) in vec2 edge_place;
layout(location = 1) flat in vec4 gizmo_color;
layout(location = 0) out vec4 result;

void main() {
    vec2 pixels_inside = (1.0 - abs(edge_place)) / max(fwidth(edge_place), 1e-6);
    float edge = clamp(1.0 - min(pixels_inside.x, pixels_inside.y), 0.0, 1.0);
    result = vec4(gizmo_color.rgb * (1.0 - 0.5 * edge * gizmo_color.a), 1.0);
}
