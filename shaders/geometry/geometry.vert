#version 460
// Places a mesh. Every pass that draws the scene uses this, so that they all find the same depths.

#include "camera.glsl"
#include "features.glsl"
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

vec3 unit(vec3 vector) {
    return vector * inversesqrt(dot(vector, vector) + 1e-37);
}

void main() {
    mat3 model = mat3(model_x, model_y, model_z);
    vec3 relative_position = model * position + (model_origin - frame.eye);
    centroid_position = pixel_position = relative_position;
    centroid_depth = depth_of(relative_position);
    gl_Position = frame.clip_from_relative * vec4(relative_position, 1.0);
    gl_Position.xy -= frame.jitter * gl_Position.w;
    gl_PointSize = frame.point_size;

    // Cofactors are the inverse-transpose times the determinant, and exist even where a scale is 0.
    vec3 largest = max(abs(model_x), max(abs(model_y), abs(model_z)));
    mat3 shape = model / max(largest.x, max(largest.y, max(largest.z, 1e-30)));
    mat3 cofactors = mat3(cross(shape[1], shape[2]), cross(shape[2], shape[0]), cross(shape[0], shape[1]));
    float handedness = dot(shape[0], cofactors[0]) < 0.0 ? -1.0 : 1.0;
    // Normalising here would bend the normals between vertices under an uneven scale, so all of an
    // instance's normals are scaled alike. A normal map needs a basis of unit vectors instead.
    vec3 turned = cofactors * normal * handedness;
    float longest = max(length(cofactors[0]), max(length(cofactors[1]), max(length(cofactors[2]), 1e-30)));
    vertex_normal = HAS_MAP(NORMAL_MAP) || HAS_MAP(COAT_NORMAL_MAP) ? unit(turned) : turned / longest;
    pixel_normal = vertex_normal;
    vertex_tangent = vec4(unit(shape * tangent.xyz), tangent.w * handedness);
    vertex_color = color;
    vertex_uv = uv;

    if (HAS_SHADOWS) {
        // A 1 that no compiler can see through; see `true_position`.
        plane_and_one = vec2(dot(relative_position, vertex_normal), max(color.a, 1.0));
        position_rounding = ROUNDING * (mat3(abs(model_x), abs(model_y), abs(model_z)) * mesh.largest + abs(model_origin - frame.eye));
        body = body_of(mat4x3(model_x, model_y, model_z, model_origin));
    }
}
