// The material of a draw, and what it makes of a fragment. `MaterialUniforms` in Rust.

#define VARYING in
#include "varyings.glsl"

layout(set = 1, binding = 0) uniform Material {
    vec3 ambient;
    float opacity;
    vec3 diffuse;
    float alpha_cutoff;
    vec3 specular;  // times the reflectance
    float shininess;
    vec3 emissive;
    float normal_scale;
    vec4 map_u[5];  // for each map, the weights of both sets of coordinates
    vec4 map_v[5];
    vec4 map_offset[5];
    float back_normal;  // multiplies the normal of a back face
    float alpha_weight;  // 0 where the alpha of textures and vertices is ignored
} material;

layout(set = 1, binding = 1) uniform sampler2D color_map;
layout(set = 1, binding = 2) uniform sampler2D specular_map;
layout(set = 1, binding = 3) uniform sampler2D emissive_map;
layout(set = 1, binding = 4) uniform sampler2D opacity_map;
layout(set = 1, binding = 5) uniform sampler2D normal_map;

vec4 sample_map(sampler2D map, int index) {
    vec2 uv = vec2(dot(material.map_u[index], vertex_uv), dot(material.map_v[index], vertex_uv));
    return texture(map, uv + material.map_offset[index].xy);
}

// What multiplies the ambient and diffuse colours, and the surface's opacity.
vec4 surface_tint() {
    vec4 tint = HAS_COLOR_MAP ? sample_map(color_map, 0) : vec4(1.0);
    tint *= HAS_VERTEX_COLORS ? vertex_color : vec4(1.0);
    tint.a *= HAS_OPACITY_MAP ? sample_map(opacity_map, 3).a : 1.0;
    return vec4(tint.rgb, material.opacity * mix(1.0, tint.a, material.alpha_weight));
}

vec3 specular_tint() {
    return HAS_SPECULAR_MAP ? sample_map(specular_map, 1).rgb : vec3(1.0);
}

vec3 emissive_tint() {
    return HAS_EMISSIVE_MAP ? sample_map(emissive_map, 2).rgb : vec3(1.0);
}

vec3 facing_unit(vec3 normal) {
    return normal * inversesqrt(dot(normal, normal) + 1e-30) * (gl_FrontFacing ? 1.0 : material.back_normal);
}

vec3 surface_normal() {
    if (!HAS_NORMAL_MAP) {
        return facing_unit(vertex_normal);
    }
    // MikkTSpace: the interpolated basis is used as it is, and only the result is normalised.
    vec3 tilt = sample_map(normal_map, 4).xyz * 2.0 - 1.0;
    vec3 bitangent = cross(vertex_normal, vertex_tangent.xyz) * vertex_tangent.w;
    vec3 along = (tilt.x * vertex_tangent.xyz + tilt.y * bitangent) * material.normal_scale;
    return facing_unit(along + max(tilt.z, 1e-3) * vertex_normal);
}
