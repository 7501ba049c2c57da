// What physical shading makes of a fragment's material.

#include "environment/surroundings.glsl"
#include "equation/reflector.glsl"
#include "geometry/surface.glsl"

Finish surface_finish(vec3 tint) {
    // glTF packs these three into one picture, which is then read once.
    vec4 rough = SAMPLE(roughness_map, ROUGHNESS_MAP);
    float metal = METALLIC_IS_PACKED ? rough.b : SAMPLE(metallic_map, METALLIC_MAP).b;
    float open = OCCLUSION_IS_PACKED ? rough.r : SAMPLE(occlusion_map, OCCLUSION_MAP).r;
    float strength = material.specular_strength * SAMPLE(specular_strength_map, SPECULAR_STRENGTH_MAP).a;
    return Finish(
        material.base_color * tint,
        material.metallic * metal,
        material.roughness_offset + dot(material.roughness_weights, rough),
        strength * vec4(min(material.dielectric * SAMPLE(specular_map, SPECULAR_MAP).rgb, 1.0), 1.0),
        material.coat * SAMPLE(coat_map, COAT_MAP).r,
        material.coat_roughness * SAMPLE(coat_roughness_map, COAT_ROUGHNESS_MAP).g,
        tilted_normal(HAS_MAP(COAT_NORMAL_MAP), SAMPLE(coat_normal_map, COAT_NORMAL_MAP).xyz, material.coat_normal_scale),
        material.sheen * SAMPLE(sheen_map, SHEEN_MAP).rgb,
        material.sheen_roughness * SAMPLE(sheen_roughness_map, SHEEN_ROUGHNESS_MAP).a,
        IS_GLASS ? material.transmission * SAMPLE(transmission_map, TRANSMISSION_MAP).r : 0.0,
        mix(1.0, open, material.occlusion_strength));
}

// Where light from all around goes, layer by layer, as shares of it.
struct Fates {
    float coat;
    vec3 sheen;
    float to_base;
    vec3 mirrored;
    vec3 mirrored_once;  // the part of that which keeps its direction
    float entering;  // the part that is not metal, to be scattered or let through
};

Fates fates_of(Finish finish, vec3 to_eye, vec3 normal) {
    float n_dot_v = dot(normal, to_eye);
    float coat = coat_share(finish, to_eye);
    vec3 sheen = HAS_SHEEN ? finish.sheen * albedos_at(n_dot_v, finish.sheen_roughness).z : vec3(0.0);
    float to_base = (1.0 - coat) * (1.0 - largest(sheen));
    vec2 weights = HAS_ENVIRONMENT || IS_GLASS ? albedos_at(n_dot_v, finish.roughness).xy : vec2(1.0, 0.0);
    vec3 dielectric = specular_albedo(weights, finish.dielectric.rgb, finish.dielectric.w);
    vec3 metal = specular_albedo(weights, min(finish.base, 1.0), 1.0);
    vec4 fresnel = mix(finish.dielectric, vec4(min(finish.base, 1.0), 1.0), finish.metallic);
    vec3 once = fresnel.rgb * weights.x + fresnel.w * weights.y;
    return Fates(coat, (1.0 - coat) * sheen, to_base, to_base * mix(dielectric, metal, finish.metallic), to_base * once, 1.0 - largest(dielectric));
}

// What the environment gives the diffuse and the specular term.
Terms from_environment(Finish finish, Fates fates, vec3 to_eye, vec3 normal, float bend) {
    vec3 around = mean_around(normal);
    vec3 specular = fates.mirrored_once * mirrored(to_eye, normal, finish.roughness, bend)
        + (fates.mirrored - fates.mirrored_once + fates.sheen) * around;
    if (HAS_CLEARCOAT) {
        specular += fates.coat * mirrored(to_eye, finish.coat_normal, finish.coat_roughness, bend);
    }
    return Terms(vec3(0.0), finish.occlusion * fates.entering * around, finish.occlusion * specular);
}

// The share of what lies behind thin glass that shows.
vec3 let_through(Finish finish, Fates fates) {
    return min(finish.base, 1.0) * (fates.to_base * fates.entering * (1.0 - finish.metallic) * finish.transmission);
}
