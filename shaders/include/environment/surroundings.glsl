// What a surface reflects of the environment, by Karis's split sum; see docs/environment.md.

#include "bsdf/microfacet.glsl"
#include "environment/rotation.glsl"
#include "table.glsl"

// The picture itself, and then in each mip level what a rougher surface mirrors.
uniform samplerCube specular_cube;
// The cosine-weighted mean, which is also what a roughness of 1 mirrors.
uniform samplerCube irradiance_cube;
// Rows of one roughness, with N.V rising along each. As a table it takes none of a least device's 16 images.
TABLE(vec4, albedos)

const uint ALBEDO_SIDE = 32;
// Of the specular cube's last level.
const float ROUGHEST_LEVEL = 0.7;

// Of even light, what one bounce off microfacets returns: the weights of the reflectance head-on and of that at a
// grazing angle. Then what sheen returns.
vec3 albedos_at(float n_dot_v, float roughness) {
    vec2 at = clamp(vec2(n_dot_v, roughness), 0.0, 0.9999) * float(ALBEDO_SIDE - 1);
    uint first = uint(at.y) * ALBEDO_SIDE + uint(at.x);
    vec3 smoother = mix(read_albedos(first).xyz, read_albedos(first + 1).xyz, fract(at.x));
    vec3 rougher = mix(read_albedos(first + ALBEDO_SIDE).xyz, read_albedos(first + ALBEDO_SIDE + 1).xyz, fract(at.x));
    return mix(smoother, rougher, fract(at.y));
}

// With all further bounces, after Fdez-Aguera, "A Multiple-Scattering Microfacet Model for Real-Time Image-based
// Lighting". A reflectance of 1 then returns everything.
vec3 specular_albedo(vec2 weights, vec3 f0, float grazing) {
    vec3 mean_fresnel = mix(f0, vec3(grazing), 1.0 / 21.0);
    return (f0 * weights.x + grazing * weights.y) / (1.0 - mean_fresnel * (1.0 - weights.x - weights.y));
}

vec3 mean_around(vec3 normal) {
    return frame.irradiance_scale * textureLod(irradiance_cube, in_environment(normal), 0.0).rgb;
}

// After the sharp levels come those for a roughness of 0.1, 0.2, 0.3, 0.4, 0.5 and 0.7.
float specular_level(float roughness) {
    // A lobe's width goes as the square of its roughness.
    float width = 100.0 * roughness * roughness;
    // The finer of two sharp levels is for a flat and perfect mirror alone.
    float finer = max(1.0 - 20.0 * width, 0.0);
    float sharp = (frame.sharp_levels - 1.0) * (1.0 - finer * finer);
    // A lobe's peak falls faster than linearly, so the last and longest step hurries.
    float last = (2.0 - 1.0 / max(roughness, 0.5)) / (2.0 - 1.0 / ROUGHEST_LEVEL);
    return sharp + min(width, 1.0) + clamp(10.0 * roughness - 1.0, 0.0, 4.0) + last;
}

// `bend` is how much the normal changes within a pixel. It blurs as roughness does, or a small sun would sparkle.
vec3 mirrored(vec3 to_eye, vec3 normal, float roughness, float bend) {
    float blur = min(max(roughness, sqrt(0.18 * bend)), 1.0);
    // A rough lobe leans towards the normal (Lagarde and de Rousiers, "Moving Frostbite to PBR").
    float smoothness = 1.0 - roughness * roughness;
    vec3 direction = mix(normal, reflect(-to_eye, normal), smoothness * (sqrt(smoothness) + 1.0 - smoothness));
    vec3 stored = textureLod(specular_cube, in_environment(direction), specular_level(min(blur, ROUGHEST_LEVEL))).rgb;
    float beyond = (1.0 - ROUGHEST_LEVEL / max(blur, ROUGHEST_LEVEL)) / (1.0 - ROUGHEST_LEVEL);
    return mix(frame.specular_scale * stored, mean_around(direction), beyond);
}
