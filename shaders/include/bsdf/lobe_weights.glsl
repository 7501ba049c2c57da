// Where light from all around goes in a physical material, layer by layer, as shares of it.

#include "bsdf/microfacet.glsl"
#include "environment/surroundings.glsl"
#include "features.glsl"
#include "surface/surface.glsl"

const float COAT_F0 = 0.04;

struct LobeWeights {
    float coat;
    vec3 sheen;
    float to_base;  // what those two let through
    vec3 specular;
    vec3 single_scattered;  // the part of that which keeps its direction
    float entering;         // the part that is not metal, to be scattered or transmitted
};

LobeWeights lobe_weights(PhysicalParameters it, vec3 to_eye, vec3 normal) {
    float n_dot_v = dot(normal, to_eye);
    float coat = HAS_CLEARCOAT ? it.coat * mix(COAT_F0, 1.0, schlick(abs(dot(it.coat_normal, to_eye)))) : 0.0;
    vec3 sheen = HAS_SHEEN ? it.sheen * albedos_at(n_dot_v, it.sheen_roughness).z : vec3(0.0);
    float to_base = (1.0 - coat) * (1.0 - largest(sheen));
    vec2 albedos = HAS_ENVIRONMENT || IS_GLASS ? albedos_at(n_dot_v, it.roughness).xy : vec2(1.0, 0.0);
    vec3 dielectric = specular_albedo(albedos, it.dielectric.rgb, it.dielectric.w);
    vec3 metal = specular_albedo(albedos, min(it.base_color, 1.0), 1.0);
    vec4 fresnel = mix(it.dielectric, vec4(min(it.base_color, 1.0), 1.0), it.metallic);
    return LobeWeights(
        coat, (1.0 - coat) * sheen, to_base, to_base * mix(dielectric, metal, it.metallic),
        to_base * (fresnel.rgb * albedos.x + fresnel.w * albedos.y), 1.0 - largest(dielectric));
}
