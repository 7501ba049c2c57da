// Phong, "Illumination for Computer Generated Pictures"; see docs/lighting.md.

#include "bsdf/highlight.glsl"
#include "bsdf/lambert.glsl"
#include "bsdf/outline.glsl"
#include "environment/surroundings.glsl"
#include "lights/incident.glsl"
#include "features.glsl"
#include "surface/surface.glsl"

struct Phong {
    vec3 normal;
    vec3 mirrored_view;  // V reflected about N, so that R.V is one dot product with L
    float shininess;
};

Phong phong_of(vec3 to_eye, vec3 normal, float shininess) {
    return Phong(normal, reflect(-to_eye, normal), shininess);
}

float phong_highlight(Phong phong, float r_dot_v) {
    // pow(0, y) is undefined for y = 0, where the equation wants 1.
    return r_dot_v > 0.0 ? pow(min(r_dot_v, 1.0), phong.shininess) : float(phong.shininess == 0.0);
}

vec4 phong_weights(Phong phong, Incident light) {
    // The highlight is nearly a Gaussian, so a small light's variance adds to its own.
    float dimming = HAS_SIZES ? 1.0 / (1.0 + phong.shininess * light.variance) : 1.0;
    phong.shininess *= dimming;
    float highlight = phong_highlight(phong, dot(phong.mirrored_view, light.to_light) * light.inverse_distance);
    return vec4(vec3(light.in_front * dimming * highlight), light.n_dot_l);
}

// A direction keeps its bearing around R, and goes to where a cosine holds the same share of the lobe.
LobeVectors phong_vectors(Phong phong, vec3 to_light) {
    float r_dot_v = dot(phong.mirrored_view, to_light);
    float height = r_dot_v > 0.0 ? min(pow(r_dot_v, 0.5 * phong.shininess + 0.5), 1.0) : 0.0;
    vec3 aside = direction_of(to_light - r_dot_v * phong.mirrored_view) * sqrt(1.0 - height * height);
    return LobeVectors(to_light, aside + height * phong.mirrored_view, vec3(0.0));
}

OutlineWeights phong_outline(Phong phong, LobeVectors integrals) {
    float share = max(dot(integrals.highlight, phong.mirrored_view), 0.0);
    float highlight = phong.shininess > 0.0 ? share * 2.0 / (phong.shininess + 1.0) : solid_angle_of(integrals.matte);
    vec3 middle = direction_of(integrals.highlight);
    float height = dot(middle, phong.mirrored_view);
    float r_dot_v = pow(clamp(height, 1e-3, 1.0), 2.0 / (phong.shininess + 1.0));
    vec3 brightest = direction_of(middle - height * phong.mirrored_view) * sqrt(max(1.0 - r_dot_v * r_dot_v, 0.0)) + r_dot_v * phong.mirrored_view;
    return OutlineWeights(vec4(vec3(highlight), max(dot(phong.normal, integrals.matte), 0.0)), brightest);
}

HighlightScale phong_scale(Phong phong) {
    float deviation = inversesqrt(phong.shininess + 1.0);
    return HighlightScale(1.5 * deviation, deviation, deviation);
}

// Never all, since a highlight of no shininess reaches farther than its samples do.
float phong_highlight_chance(Phong phong, Terms colors) {
    float specular = largest(colors.specular) * 2.0 / (phong.shininess + 1.0);
    return 0.9 * specular / (specular + largest(colors.diffuse) + 1e-20);
}

vec3 sample_phong(Phong phong, Terms colors, vec3 random) {
    vec3 highlight = basis_around(phong.mirrored_view) * on_sphere(pow(1.0 - random.y, 1.0 / (phong.shininess + 1.0)), random.x);
    return random.z < phong_highlight_chance(phong, colors) ? highlight : sample_lambert(phong.normal, random.xy);
}

float phong_pdf(Phong phong, Terms colors, vec3 to_light) {
    float r_dot_v = dot(phong.mirrored_view, to_light);
    float highlight = r_dot_v > 0.0 ? phong_highlight(phong, r_dot_v) * (phong.shininess + 1.0) / (2.0 * PI) : 0.0;
    return mix(lambert_pdf(phong.normal, to_light), highlight, phong_highlight_chance(phong, colors));
}

vec3 phong_environment(Phong phong, Terms colors) {
    return colors.ambient * mean_around(phong.normal);
}

HighlightBound phong_bound(Highlights all, HighlightQuery query) {
    // This shininess curves the highlight most there. A Gaussian is close enough to it for a bound.
    float chord_squared = query.chord * query.chord;
    float shininess = clamp(2.0 / (chord_squared + 1e-9), all.shininesses.x, all.shininesses.y);
    vec2 heights = all.f0 * exp(-0.5 * chord_squared * vec2(all.shininesses.x, shininess));
    return HighlightBound(heights.x, heights.y * highlight_error(query, query.spread * sqrt(shininess + 1.0), 1.0));
}

float phong_sharpness(Phong phong) {
    return 0.8 * sqrt(phong.shininess);
}
