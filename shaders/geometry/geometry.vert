#version 460
// Places a mesh. Every pass that draws the scene uses this, so that they all find the same depths.

#include "camera.glsl"
#include "features.glsl"
#include "geometry/placing.glsl"
#include "rays/body.glsl"
#include "surface/material.glsl"
#define VARYING out
#include "geometry/varyings.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec4 uv;
layout(location = 3) in vec4 tangent;
layout(location = 4) in vec4 color;
layout(location = 5) in vec3 model_x;  // the columns of the instance's transform
layout(location = 6) in vec3 model_y;
layout(location = 7) in vec3 model_z;
layout(location = 8) in vec3 model_origin;

struct MeshReach {
    vec3 largest;  // the size of its coordinates along each axis
};
layout(push_constant) uniform PushBlock { MeshReach mesh; };

invariant gl_Position;

void main() {
    mat3 model = mat3(model_x, model_y, model_z);
    vec3 relative_position = model * position + (model_origin - frame.eye);
    centroid_position = pixel_position = relative_position;
    centroid_depth = depth_of(relative_position);
    gl_Position = frame.clip_from_relative * vec4(relative_position, 1.0);
    gl_Position.xy -= frame.jitter * gl_Position.w;
    gl_PointSize = frame.point_size;

    Turning turning = turning_of(model);
    vec3 turned = turned_normal(turning, normal);
    vertex_normal = HAS_MAP(NORMAL_MAP) || HAS_MAP(COAT_NORMAL_MAP) ? unit(turned) : turned;
    pixel_normal = vertex_normal;
    vertex_tangent = turned_tangent(turning, tangent);
    vertex_color = color;
    vertex_uv = uv;

    if (HAS_SHADOWS) {
        // A 1 that no compiler can see through; see `true_position`.
        plane_and_one = vec2(dot(relative_position, vertex_normal), max(color.a, 1.0));
        position_rounding = position_rounding_of(model, model_origin - frame.eye, mesh.largest);
        body = body_of(mat4x3(model_x, model_y, model_z, model_origin));
    }
}
