#version 460
// Places one light's gizmo, or its dark outline.

#include "camera.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec2 face_place;  // from -1 to 1 across a face whose edges are drawn
layout(location = 2) in vec3 axis_x;      // the columns of the gizmo's transform
layout(location = 3) in vec3 axis_y;
layout(location = 4) in vec3 axis_z;
layout(location = 5) in vec3 origin;
layout(location = 6) in vec4 color;     // with the strength of its edges and outline
layout(location = 7) in vec3 outwards;  // moves the vertex out by 1 from each of its faces

layout(location = 0) out vec2 edge_place;
layout(location = 1) flat out vec4 gizmo_color;

layout(push_constant) uniform Outline { float pixels; } outline;

void main() {
    mat3 axes = mat3(axis_x, axis_y, axis_z);
    vec3 relative = axes * position + (origin - frame.eye);
    float pixel = pixel_width(depth_of(relative));
    relative += mat3(normalize(axis_x), normalize(axis_y), normalize(axis_z)) * outwards * (outline.pixels * pixel * color.a);
    gl_Position = frame.clip_from_relative * vec4(relative, 1.0);
    edge_place = face_place;
    gizmo_color = outline.pixels > 0.0 ? vec4(0.15 * color.rgb, 0.0) : color;
}
