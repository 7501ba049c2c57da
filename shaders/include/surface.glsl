// What its material and textures make of a fragment.

#include "material.glsl"
#define VARYING in
#include "varyings.glsl"

layout(set = 1, binding = 1) uniform sampler2D color_map;
layout(set = 1, binding = 2) uniform sampler2D specular_map;
layout(set = 1, binding = 3) uniform sampler2D emissive_map;
layout(set = 1, binding = 4) uniform sampler2D opacity_map;
layout(set = 1, binding = 5) uniform sampler2D normal_map;

// What multiplies the ambient and diffuse colours, and the surface's opacity.
vec4 surface_tint() {
    vec4 tint = HAS_COLOR_MAP ? texture(color_map, color_and_specular_uv.xy) : vec4(1.0);
    tint *= HAS_VERTEX_COLORS ? vertex_color : vec4(1.0);
    tint.a *= HAS_OPACITY_MAP ? texture(opacity_map, emissive_and_opacity_uv.zw).a : 1.0;
    return vec4(tint.rgb, material.opacity * mix(1.0, tint.a, material.alpha_weight));
}

vec3 surface_specular() {
    return material.specular * (HAS_SPECULAR_MAP ? texture(specular_map, color_and_specular_uv.zw).rgb : vec3(1.0));
}

vec3 surface_emissive() {
    vec3 tint = HAS_EMISSIVE_MAP ? texture(emissive_map, emissive_and_opacity_uv.xy).rgb : vec3(1.0);
    return IS_EMISSIVE ? material.emissive * tint : vec3(0.0);
}

vec3 surface_normal() {
    vec3 normal = vertex_normal;
    if (HAS_NORMAL_MAP) {
        // MikkTSpace: the interpolated basis is used as it is, and only the result is normalised.
        vec3 tilt = texture(normal_map, normal_uv).xyz * 2.0 - 1.0;
        vec3 bitangent = cross(normal, vertex_tangent.xyz) * vertex_tangent.w;
        normal = (tilt.x * vertex_tangent.xyz + tilt.y * bitangent) * material.normal_scale + max(tilt.z, 1e-3) * normal;
    }
    return normal * inversesqrt(dot(normal, normal) + 1e-30) * (FLIPS_BACK_FACES && !gl_FrontFacing ? -1.0 : 1.0);
}
