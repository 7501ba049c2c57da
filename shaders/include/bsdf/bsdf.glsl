// The BSDF interface, over every shading model. Values are the light equation's `reflected`: pi times the BSDF times N.L.

#include "bsdf/phong.glsl"
#include "bsdf/physical.glsl"

// It is kept in factors, so that a loop over lights adds up `Terms` and multiplies by the colours once.
struct Bsdf {
    vec3 normal;
    vec3 mirrored_view;
    Terms colors;
    Phong phong;
    Physical physical;
};

Bsdf bsdf_of(Surface surface) {
    Phong phong = phong_of(surface.to_eye, surface.normal, surface.shininess);
    Physical physical = physical_of(surface.physical, surface.to_eye, surface.normal);
    Terms colors = surface.colors;
    if (IS_PHYSICAL) {
        colors = physical_colors(physical, surface);
    }
    return Bsdf(surface.normal, reflect(-surface.to_eye, surface.normal), colors, phong, physical);
}

// What the light's colour is multiplied by for the specular term, and in w for the diffuse one, before its fade.
vec4 bsdf_weights(Bsdf bsdf, Incident light) {
    return IS_PHYSICAL ? physical_weights(bsdf.physical, light) : phong_weights(bsdf.phong, light);
}

// These three do the same for a light with a size; see outline.glsl.
LobeVectors bsdf_vectors(Bsdf bsdf, vec3 to_light) {
    return IS_PHYSICAL ? physical_vectors(bsdf.physical, to_light) : phong_vectors(bsdf.phong, to_light);
}

OutlineWeights bsdf_outline(Bsdf bsdf, LobeVectors integrals) {
    return IS_PHYSICAL ? physical_outline(bsdf.physical, integrals) : phong_outline(bsdf.phong, integrals);
}

HighlightScale bsdf_scale(Bsdf bsdf, vec3 to_light) {
    return !HAS_HIGHLIGHTS ? HighlightScale(9.0, 9.0, 9.0) : IS_PHYSICAL ? physical_scale(bsdf.physical, to_light) : phong_scale(bsdf.phong);
}

// What leaves towards the eye, of `light` that has been added up with those weights.
vec3 reflected(Bsdf bsdf, Terms light) {
    return bsdf.colors.diffuse * light.diffuse + (HAS_HIGHLIGHTS ? bsdf.colors.specular * light.specular : vec3(0.0))
        + (HAS_LIGHT_AMBIENT ? bsdf.colors.ambient * light.ambient : vec3(0.0));
}

vec3 evaluate_bsdf(Bsdf bsdf, vec3 to_light) {
    vec4 weights = bsdf_weights(bsdf, incident_on(bsdf.normal, vec3(1.0), vec3(0.0), 1.0, to_light, 1.0));
    return reflected(bsdf, Terms(vec3(0.0), vec3(weights.w), weights.rgb));
}

// A direction to a light, from three numbers in [0, 1). It may lie below the surface, where the BSDF is 0.
vec3 sample_bsdf(Bsdf bsdf, vec3 random) {
    return IS_PHYSICAL ? sample_physical(bsdf.physical, bsdf.colors, random) : sample_phong(bsdf.phong, bsdf.colors, random);
}

// The density of those directions above the surface, per steradian.
float bsdf_pdf(Bsdf bsdf, vec3 to_light) {
    return IS_PHYSICAL ? physical_pdf(bsdf.physical, bsdf.colors, to_light) : phong_pdf(bsdf.phong, bsdf.colors, to_light);
}

// What leaves towards the eye under no lamp: emission, and the scene's ambient light and environment.
vec3 without_lamps(Bsdf bsdf, Surface surface, vec3 ambient_light) {
    if (!IS_LIT) {
        return surface.emissive;
    }
    vec3 color = surface.emissive * (1.0 - bsdf.physical.weights.coat) + bsdf.colors.ambient * ambient_light;
    if (HAS_ENVIRONMENT) {
        color += IS_PHYSICAL ? physical_environment(bsdf.physical, bsdf.colors, surface) : phong_environment(bsdf.phong, bsdf.colors);
    }
    return color;
}

vec3 transmittance(Bsdf bsdf, Surface surface) {
    return IS_PHYSICAL ? physical_transmittance(bsdf.physical, surface.physical) : vec3(0.0);
}

HighlightBound bsdf_bound(Highlights all, HighlightQuery query) {
    return IS_PHYSICAL ? physical_bound(all, query) : phong_bound(all, query);
}

// The rest is for sharing far lights among neighbouring pixels, which is not done with a coat or a sheen.

// The same material, seen and facing another way.
Bsdf moved(Bsdf bsdf, vec3 to_eye, vec3 normal) {
    bsdf.normal = normal;
    bsdf.mirrored_view = reflect(-to_eye, normal);
    bsdf.phong = phong_of(to_eye, normal, bsdf.phong.shininess);
    bsdf.physical.base = lobe_with(to_eye, normal, bsdf.physical.base.alpha_squared);
    return bsdf;
}

// About how fast a highlight changes, over its own height, as L or the mirrored view turns.
float sharpness_of(Bsdf bsdf) {
    return IS_PHYSICAL ? physical_sharpness(bsdf.physical) : phong_sharpness(bsdf.phong);
}

// What maps can change of its weights. Two points have alike weights if these differ little.
mat2x4 fingerprint_of(Bsdf bsdf) {
    Physical it = bsdf.physical;
    return IS_PHYSICAL ? mat2x4(log(vec4(it.f0, it.base.alpha_squared) + 1e-6), vec4(it.rise, it.entering.x)) : mat2x4(0.0);
}
