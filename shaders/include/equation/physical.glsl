// The metallic-roughness model of glTF 2.0, appendix B, times pi, with its extensions; see docs/lighting.md.

#include "equation/fade.glsl"

const float LEAST_ROUGHNESS = 0.045;
const float COAT_REFLECTANCE = 0.04;

// A material at one point, with its textures applied.
struct Finish {
    vec3 base;
    float metallic;
    float roughness;
    vec4 dielectric;  // what the part that is not metal reflects head-on, and in w at a grazing angle
    float coat;
    float coat_roughness;
    vec3 coat_normal;
    vec3 sheen;
    float sheen_roughness;
    float transmission;
    float occlusion;
};

// One layer of microfacets, seen from one side.
struct Lobe {
    vec3 normal;
    vec3 to_eye;
    float n_dot_v;  // not clamped
    float alpha_squared;
    float view_masking;
};

// What the model needs of a point while its lights are added up.
struct Physical {
    Lobe base;
    vec3 f0;   // the Fresnel term is f0 + rise * schlick(V.H)
    vec3 rise;
    vec2 entering;  // the same for the share that is left to scatter
    Lobe coat;
    float coat_share;
    vec3 sheen;
    float sheen_exponent;
};

float largest(vec3 color) {
    return max(color.r, max(color.g, color.b));
}

// Specular-glossiness keeps the colour of metal in its reflectance. This is the base colour that it stands for.
vec3 as_base_color(Finish finish) {
    vec3 beyond_paint = max(finish.dielectric.rgb - COAT_REFLECTANCE, 0.0);
    float metallic = largest(beyond_paint) / (largest(finish.base + beyond_paint) + 1e-6);
    return min(finish.base + beyond_paint + metallic * min(finish.dielectric.rgb, COAT_REFLECTANCE), 1.0);
}

// Schlick, "An Inexpensive BRDF Model for Physically-based Rendering".
float schlick(float cosine) {
    float rest = max(1.0 - cosine, 0.0);
    return rest * rest * rest * rest * rest;
}

float masking(float alpha_squared, float cosine) {
    return sqrt(alpha_squared + (1.0 - alpha_squared) * cosine * cosine);
}

// Trowbridge and Reitz's distribution, times pi, where H is this far from N.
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

// N.L times the distribution times Heitz's height-correlated visibility.
float highlight_of(Lobe lobe, float tilt, float n_dot_l) {
    float hidden = max(lobe.n_dot_v, 0.0) * masking(lobe.alpha_squared, n_dot_l) + n_dot_l * lobe.view_masking;
    return ggx(lobe.alpha_squared, tilt) * (0.5 * n_dot_l / (hidden + 1e-20));
}

// N.L times Estevez and Kulla's "Charlie" distribution times Ashikhmin's visibility.
float sheen_of(Physical surface, float tilt, float n_dot_l) {
    float n_dot_v = max(surface.base.n_dot_v, 0.0);
    float distribution = (1.0 + surface.sheen_exponent) * pow(max(tilt, 1e-12), surface.sheen_exponent);
    return distribution * 0.25 * n_dot_l / (n_dot_l + n_dot_v - n_dot_l * n_dot_v + 1e-20);
}

// The share of all light that the clear coat reflects.
float coat_share(Finish finish, vec3 to_eye) {
    return HAS_CLEARCOAT ? finish.coat * mix(COAT_REFLECTANCE, 1.0, schlick(abs(dot(finish.coat_normal, to_eye)))) : 0.0;
}

// `to_base` is the share of light that the coat and the sheen let through.
Physical physical_of(Finish finish, vec3 to_eye, vec3 normal, float to_base) {
    vec3 f0 = mix(finish.dielectric.rgb, finish.base, finish.metallic);
    float grazing = mix(finish.dielectric.w, 1.0, finish.metallic);
    float lost = largest(finish.dielectric.rgb);
    float coat = coat_share(finish, to_eye);
    float sheen_roughness = max(finish.sheen_roughness, 2.0 * LEAST_ROUGHNESS);
    return Physical(
        lobe_of(to_eye, normal, finish.roughness), to_base * f0, to_base * (grazing - f0),
        vec2(1.0 - lost, lost - finish.dielectric.w), lobe_of(to_eye, finish.coat_normal, finish.coat_roughness),
        coat, (1.0 - coat) * finish.sheen, 0.5 / (sheen_roughness * sheen_roughness));
}

// What `light` is multiplied by for the specular term, and in w for the diffuse one.
vec4 physical_weights(Physical surface, Incoming light) {
    vec3 to_light = light.to_light * light.inverse_distance;
    vec3 halfway = to_light + surface.base.to_eye;
    float fresnel = schlick(0.5 * length(halfway));
    float tilt = tilt_of(surface.base, halfway);
    vec3 specular = (surface.f0 + surface.rise * fresnel) * highlight_of(surface.base, tilt, light.facing);
    if (HAS_SHEEN) {
        specular += surface.sheen * sheen_of(surface, tilt, light.facing);
    }
    if (HAS_CLEARCOAT) {
        float facing = light.in_front * max(dot(surface.coat.normal, to_light), 0.0);
        specular += surface.coat_share * highlight_of(surface.coat, tilt_of(surface.coat, halfway), facing);
    }
    return vec4(specular, light.facing * (surface.entering.x + surface.entering.y * fresnel));
}
