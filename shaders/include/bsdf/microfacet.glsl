// One lobe of GGX microfacets (Walter et al., "Microfacet Models for Refraction through Rough Surfaces"), times pi.

#include "bsdf/outline.glsl"
#include "math.glsl"

const float LEAST_ROUGHNESS = 0.045;

// As seen from one side.
struct Lobe {
    vec3 normal;
    vec3 to_eye;
    float n_dot_v;  // not clamped
    float alpha_squared;
    float view_masking;
};

// Schlick, "An Inexpensive BRDF Model for Physically-based Rendering".
float schlick(float cosine) {
    float rest = max(1.0 - cosine, 0.0);
    return rest * rest * rest * rest * rest;
}

float masking(float alpha_squared, float cosine) {
    return sqrt(alpha_squared + (1.0 - alpha_squared) * cosine * cosine);
}

// Trowbridge and Reitz's distribution, where H is this far from N.
float ggx(float alpha_squared, float sine_squared) {
    float spread = alpha_squared + (1.0 - alpha_squared) * sine_squared;
    return alpha_squared / (spread * spread);
}

Lobe lobe_with(vec3 to_eye, vec3 normal, float alpha_squared) {
    float n_dot_v = dot(normal, to_eye);
    return Lobe(normal, to_eye, n_dot_v, alpha_squared, masking(alpha_squared, max(n_dot_v, 0.0)));
}

Lobe lobe_of(vec3 to_eye, vec3 normal, float roughness) {
    float alpha = max(roughness, LEAST_ROUGHNESS) * max(roughness, LEAST_ROUGHNESS);
    return lobe_with(to_eye, normal, alpha * alpha);
}

// The square of the sine between N and `halfway`, which is L + V. 1 - (N.H)^2 would round a tight highlight away.
float tilt_of(Lobe lobe, vec3 halfway) {
    float height = max(dot(halfway, lobe.normal), 0.0);
    vec3 aside = halfway - height * lobe.normal;
    return dot(aside, aside) / (dot(halfway, halfway) + 1e-20);
}

// N.L times Heitz's height-correlated visibility.
float visibility_term(Lobe lobe, float n_dot_l) {
    float hidden = max(lobe.n_dot_v, 0.0) * masking(lobe.alpha_squared, n_dot_l) + n_dot_l * lobe.view_masking;
    return 0.5 * n_dot_l / (hidden + 1e-20);
}

float highlight_of(Lobe lobe, float tilt, float n_dot_l) {
    return ggx(lobe.alpha_squared, tilt) * visibility_term(lobe, n_dot_l);
}

// With its part along the surface multiplied by `factor`, and none below it.
vec3 stretched(Lobe lobe, vec3 vector, float factor) {
    float height = dot(vector, lobe.normal);
    return factor * (vector - height * lobe.normal) + max(height, 0.0) * lobe.normal;
}

// Stretched by 1 / alpha, the microfacets' normals are those of a hemisphere.
vec3 to_lobe_space(Lobe lobe, vec3 to_light) {
    return direction_of(stretched(lobe, to_light + lobe.to_eye, inversesqrt(lobe.alpha_squared)));
}

// The direction to the middle of a light, from the `integral` of its directions in that space, and in w the integral of
// `highlight_of`. The area that its microfacets show the eye is exact, and the visibility term is that of the mean
// direction. That is shorter than 1, but no more so than the lobe's own or the light's, which is `mean_length`.
vec4 integrate_lobe(Lobe lobe, vec3 integral, float mean_length) {
    float alpha = sqrt(lobe.alpha_squared);
    vec3 to_light = reflect(-lobe.to_eye, direction_of(stretched(lobe, integral, alpha)));
    float shown = max(dot(stretched(lobe, lobe.to_eye, alpha), integral), 0.0);
    return vec4(to_light, 4.0 * shown * visibility_term(lobe, max(dot(lobe.normal, to_light), 0.0) * max(mean_length, 1.0 - 0.6 * alpha)));
}

HighlightScale lobe_scale(Lobe lobe, vec3 to_light) {
    vec3 halfway = to_light + lobe.to_eye;
    float v_dot_h = 0.5 * length(halfway);
    // Towards a grazing view a highlight narrows sideways.
    float width = 2.0 * v_dot_h * sqrt(lobe.alpha_squared + tilt_of(lobe, halfway));
    return HighlightScale(width, 0.14 * width, 0.7 * v_dot_h);
}

// Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps". The eye is above the surface.
vec3 sample_lobe(Lobe lobe, vec2 random) {
    mat3 basis = basis_around(lobe.normal);
    vec3 stretch = vec3(vec2(sqrt(lobe.alpha_squared)), 1.0);
    vec3 to_eye = normalize(stretch * (lobe.to_eye * basis));
    vec3 halfway = on_sphere(mix(1.0, -to_eye.z, random.y), random.x) + to_eye;
    return reflect(-lobe.to_eye, basis * normalize(stretch * halfway));
}

float lobe_pdf(Lobe lobe, vec3 to_light) {
    float density = ggx(lobe.alpha_squared, tilt_of(lobe, to_light + lobe.to_eye));
    return density / (2.0 * PI * (max(lobe.n_dot_v, 0.0) + lobe.view_masking));
}
