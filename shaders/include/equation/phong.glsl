// The Phong model; see docs/lighting.md.

#include "equation/fade.glsl"
#include "power.glsl"

// What the model needs of a point while its lights are added up.
struct Phong {
    vec3 mirrored_view;  // V reflected about N, so that R.V is one dot product with L
    float shininess;
};

// What `light` is multiplied by for the diffuse term, and for the specular one.
vec2 phong_weights(Phong surface, Incoming light) {
    float r_dot_v = dot(surface.mirrored_view, light.to_light) * light.inverse_distance;
    // pow(0, y) is undefined for y = 0, where the equation wants 1.
    float highlight = r_dot_v > 0.0 ? power(r_dot_v, surface.shininess) : float(surface.shininess == 0.0);
    return vec2(light.facing, light.in_front * highlight);
}

// The highlight where L and the mirrored view are a `chord` apart, closely enough to bound a group's error.
float rough_highlight(float chord, float shininess) {
    return exp(-0.5 * chord * chord * shininess);
}
