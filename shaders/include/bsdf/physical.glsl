// The metallic-roughness model of glTF 2.0, appendix B, times pi, with its extensions; see docs/lighting.md.

#include "bsdf/highlight.glsl"
#include "bsdf/lambert.glsl"
#include "bsdf/lobe_weights.glsl"
#include "bsdf/sheen.glsl"
#include "lights/incident.glsl"

struct Physical {
    LobeWeights weights;
    Lobe base;
    vec3 f0;  // the Fresnel term is f0 + rise * schlick(V.H)
    vec3 rise;
    vec2 entering;  // the same for the share that is left to scatter
    Lobe coat;
    vec3 sheen;
    float sheen_exponent;
};

Physical physical_of(PhysicalParameters it, vec3 to_eye, vec3 normal) {
    LobeWeights weights = lobe_weights(it, to_eye, normal);
    vec3 f0 = mix(it.dielectric.rgb, it.base_color, it.metallic);
    float f90 = mix(it.dielectric.w, 1.0, it.metallic);
    float lost = largest(it.dielectric.rgb);
    return Physical(
        weights, lobe_of(to_eye, normal, it.roughness), weights.to_base * f0, weights.to_base * (f90 - f0),
        vec2(1.0 - lost, lost - it.dielectric.w), lobe_of(to_eye, it.coat_normal, it.coat_roughness),
        (1.0 - weights.coat) * it.sheen, sheen_exponent(it.sheen_roughness));
}

// Without what metal and glass do not scatter.
Terms physical_colors(Physical physical, Surface surface) {
    PhysicalParameters it = surface.physical;
    float scattered = (1.0 - it.metallic) * (1.0 - it.transmission);
    return Terms(
        surface.colors.ambient * (it.occlusion * (it.metallic + scattered)),
        surface.colors.diffuse * (physical.weights.to_base * scattered), surface.colors.specular);
}

vec4 physical_weights(Physical physical, Incident light) {
    vec3 to_light = light.to_light * light.inverse_distance;
    vec3 halfway = to_light + physical.base.to_eye;
    float fresnel = schlick(0.5 * length(halfway));
    float tilt = tilt_of(physical.base, halfway);
    vec3 specular = (physical.f0 + physical.rise * fresnel) * highlight_of(physical.base, tilt, light.n_dot_l);
    if (HAS_SHEEN) {
        specular += physical.sheen * sheen_of(physical.sheen_exponent, tilt, light.n_dot_l, max(physical.base.n_dot_v, 0.0));
    }
    if (HAS_CLEARCOAT) {
        float n_dot_l = light.in_front * max(dot(physical.coat.normal, to_light), 0.0);
        specular += physical.weights.coat * highlight_of(physical.coat, tilt_of(physical.coat, halfway), n_dot_l);
    }
    return vec4(specular, light.n_dot_l * (physical.entering.x + physical.entering.y * fresnel));
}

LobeVectors physical_vectors(Physical physical, vec3 to_light) {
    return LobeVectors(to_light, to_lobe_space(physical.base, to_light), HAS_CLEARCOAT ? to_lobe_space(physical.coat, to_light) : vec3(0.0));
}

// The Fresnel terms and the sheen change slowly, and are those of the light's middle.
OutlineWeights physical_outline(Physical physical, LobeVectors integrals) {
    Lobe base = physical.base;
    float solid_angle = solid_angle_of(integrals.matte);
    float mean_length = 1.0 - solid_angle / (4.0 * PI);
    vec4 highlight = integrate_lobe(base, integrals.highlight, mean_length);
    vec3 specular = (physical.f0 + physical.rise * schlick(0.5 * length(highlight.xyz + base.to_eye))) * highlight.w;
    vec3 middle = direction_of(integrals.matte);
    if (HAS_SHEEN) {
        float sheen = sheen_of(physical.sheen_exponent, tilt_of(base, middle + base.to_eye), max(dot(base.normal, middle), 0.0), max(base.n_dot_v, 0.0));
        specular += physical.sheen * (sheen * solid_angle);
    }
    if (HAS_CLEARCOAT) {
        specular += physical.weights.coat * integrate_lobe(physical.coat, integrals.coat, mean_length).w;
    }
    float entering = physical.entering.x + physical.entering.y * schlick(0.5 * length(middle + base.to_eye));
    return OutlineWeights(vec4(specular, max(dot(base.normal, integrals.matte), 0.0) * entering), highlight.xyz);
}

HighlightScale physical_scale(Physical physical, vec3 to_light) {
    HighlightScale scale = lobe_scale(physical.base, to_light);
    scale.largest_point = HAS_CLEARCOAT ? min(scale.largest_point, lobe_scale(physical.coat, to_light).largest_point) : scale.largest_point;
    return scale;
}

// Of sampling the base lobe, the coat, and the rest by the cosine, which also covers a lobe that is seen from behind.
vec3 physical_chances(Physical physical, Terms colors) {
    float base = physical.base.n_dot_v > 0.0 ? largest(physical.f0 + physical.rise * schlick(physical.base.n_dot_v)) : 0.0;
    float coat = physical.coat.n_dot_v > 0.0 ? physical.weights.coat : 0.0;
    vec3 chances = vec3(base, coat, largest(colors.diffuse + physical.weights.sheen) + 0.01);
    return chances / sum_of(chances);
}

vec3 sample_physical(Physical physical, Terms colors, vec3 random) {
    vec3 chances = physical_chances(physical, colors);
    if (random.z >= chances.x + chances.y) {
        return sample_lambert(physical.base.normal, random.xy);
    }
    return random.z < chances.x ? sample_lobe(physical.base, random.xy) : sample_lobe(physical.coat, random.xy);
}

float physical_pdf(Physical physical, Terms colors, vec3 to_light) {
    vec3 densities = vec3(lobe_pdf(physical.base, to_light), lobe_pdf(physical.coat, to_light), lambert_pdf(physical.base.normal, to_light));
    return dot(physical_chances(physical, colors), densities);
}

// By Karis's split sum; see docs/environment.md.
vec3 physical_environment(Physical physical, Terms colors, Surface surface) {
    PhysicalParameters it = surface.physical;
    LobeWeights weights = physical.weights;
    vec3 around = mean_around(surface.normal);
    vec3 shift = surface.normal_shift;
    vec3 specular = weights.single_scattered * mirrored(surface.to_eye, surface.normal + shift, it.roughness, surface.bend)
        + (weights.specular - weights.single_scattered + weights.sheen) * around;
    if (HAS_CLEARCOAT) {
        specular += weights.coat * mirrored(surface.to_eye, it.coat_normal + shift, it.coat_roughness, surface.bend);
    }
    return it.occlusion * (colors.diffuse * weights.entering * around + colors.specular * specular);
}

// The share of what lies behind thin glass that shows.
vec3 physical_transmittance(Physical physical, PhysicalParameters it) {
    return min(it.base_color, 1.0) * (physical.weights.to_base * physical.weights.entering * (1.0 - it.metallic) * it.transmission);
}

HighlightBound physical_bound(Highlights all, HighlightQuery query) {
    // H is at least half as far from N, and a highlight is brightest there if its alpha is as large.
    float tilt = 0.25 * query.chord * query.chord;
    float alpha_squared = clamp(tilt, 1.0 / all.shininesses.y, 1.0 / all.shininesses.x);
    // Towards a grazing view it is brighter, and narrower sideways.
    float height = mix(all.f0, all.f90, schlick(query.n_dot_v)) * ggx(alpha_squared, tilt) * 0.25 / query.n_dot_v;
    float widths = query.spread * inversesqrt(min(4.0 * query.n_dot_v, 1.0) * alpha_squared + tilt);
    HighlightBound sheen = sheen_bound(all, query);
    return HighlightBound(height + sheen.height, height * highlight_error(query, widths, 2.0) + sheen.error);
}

float physical_sharpness(Physical physical) {
    return (1.0 + 0.5 * inversesqrt(physical.base.alpha_squared)) / max(physical.base.n_dot_v, 0.05);
}
