// What a surface reflects of the environment, by Karis's split sum; see docs/environment.md.

#include "environment/levels.glsl"
#include "frame.glsl"

const uint FIRST_ALBEDO = 32;
const uint ALBEDO_SIDE = 32;

// Of even light, what one bounce off microfacets returns: the weights of the reflectance head-on and of that at a
// grazing angle. Then what sheen returns.
vec3 albedos_at(float n_dot_v, float roughness) {
    vec2 at = clamp(vec2(n_dot_v, roughness), 0.0, 0.9999) * float(ALBEDO_SIDE - 1);
    uvec2 corner = uvec2(at);
    return blend_four(FIRST_ALBEDO + ALBEDO_SIDE * (corner.y + uvec2(0, 1)), corner.x + uvec2(0, 1), at - vec2(corner));
}

// With all further bounces, after Fdez-Aguera, "A Multiple-Scattering Microfacet Model for Real-Time Image-based
// Lighting". A reflectance of 1 then returns everything.
vec3 specular_albedo(vec2 weights, vec3 f0, float grazing) {
    vec3 mean_fresnel = mix(f0, vec3(grazing), 1.0 / 21.0);
    return (f0 * weights.x + grazing * weights.y) / (1.0 - mean_fresnel * (1.0 - weights.x - weights.y));
}

vec2 environment_uv(vec3 direction) {
    float around = atan(direction.z, direction.x + 1e-20) / (2.0 * PI);
    return vec2(0.5 + around + frame.environment_turn, atan(length(direction.xz), direction.y) / PI);
}

vec3 level_towards(uint level, vec3 direction) {
    return frame.environment_intensity * sample_level(fetch_level(level), environment_uv(direction));
}

vec3 mean_around(vec3 normal) {
    return level_towards(ROUGHEST_LEVEL, normal);
}

// `bend` is how much the normal changes within a pixel. It blurs as roughness does, or a small sun would sparkle.
vec3 mirrored(vec3 to_eye, vec3 normal, float roughness, float bend) {
    float level = float(ROUGHEST_LEVEL) * min(max(roughness, sqrt(0.25 * bend)), 0.9999);
    // Level 0 has no width at all, and the width goes as the square.
    level = level < 1.0 ? level * level : level;
    // A rough lobe leans towards the normal (Lagarde and de Rousiers, "Moving Frostbite to PBR").
    float smoothness = 1.0 - roughness * roughness;
    vec2 uv = environment_uv(mix(normal, reflect(-to_eye, normal), smoothness * (sqrt(smoothness) + 1.0 - smoothness)));
    vec3 sharper = sample_level(fetch_level(uint(level)), uv);
    return frame.environment_intensity * mix(sharper, sample_level(fetch_level(uint(level) + 1), uv), fract(level));
}
