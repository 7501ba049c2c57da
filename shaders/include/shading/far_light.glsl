// The light equation for a whole quad of pixels, at its centre: the diffuse term with its slopes, and the highlights
// as they are there. See docs/light-groups.md.

#include "bsdf/bsdf.glsl"

// A step is half a pixel, to the right or down.
struct Patch {
    vec3 position;
    vec3 normal;
    mat2x3 position_steps;
    mat2x3 normal_steps;
    Bsdf bsdf;
};

struct FarLight {
    vec3 diffuse;
    mat2x3 diffuse_steps;
    vec3 specular;
    // The sums of each light's brightness over its distance: squared for the diffuse term, and plain for the highlights.
    float diffuse_nearness;
    float specular_nearness;
    float light_count;
};

const FarLight NO_FAR_LIGHT = FarLight(vec3(0.0), mat2x3(0.0), vec3(0.0), 0.0, 0.0, 0.0);

void add_far(inout FarLight sum, Patch center, Incident light, bool is_taken, float light_count) {
    vec4 weights = bsdf_weights(center.bsdf, light) * (is_taken ? light.fade : 0.0);
    // The diffuse term goes as its light's height over the surface, over a power of the distance.
    float nearness = weights.w * light.inverse_distance * light.inverse_distance;
    vec2 rise = light.to_light * center.normal_steps - center.normal * center.position_steps;
    vec2 steps = (light.steepness + 1.0) * nearness * (light.to_light * center.position_steps)
        + (is_taken ? light.fade * light.in_front * light.inverse_distance : 0.0) * rise;
    sum.diffuse += light.color * weights.w;
    sum.diffuse_steps += outerProduct(light.color, steps);
    sum.specular += light.color * weights.rgb;
    sum.diffuse_nearness += sum_of(light.color) * nearness;
    sum.specular_nearness += sum_of(light.color) * (largest(weights.rgb) * light.inverse_distance);
    sum.light_count += is_taken ? light_count : 0.0;
}

// From the centre to the middle of a pixel.
float diagonal_of(mat2x3 steps) {
    return sqrt(dot(steps[0], steps[0]) + dot(steps[1], steps[1]));
}

// How many of each of the two `steps` lead to `offset`.
vec2 steps_to(vec3 offset, mat2x3 steps) {
    vec3 across = cross(steps[0], steps[1]);
    across /= dot(across, across);
    return vec2(dot(cross(offset, steps[1]), across), dot(cross(steps[0], offset), across));
}

// How wrong each term may be at a pixel: by what the slopes miss, and by how far the highlights have moved.
Terms error_bound_of(FarLight far, Patch center, Bsdf own) {
    vec3 mirrored_view = center.bsdf.mirrored_view;
    float along = diagonal_of(center.position_steps);
    float across = diagonal_of(mat2x3(cross(center.position_steps[0], mirrored_view), cross(center.position_steps[1], mirrored_view)));
    float inverse_distance = far.specular_nearness / (sum_of(far.specular) + 1e-30);
    float sweep = across * inverse_distance + distance(own.mirrored_view, mirrored_view);
    // The squares of a half pixel over the lights' distance. Where they near 1, the later terms of the series take over.
    vec2 spans = along * along * vec2(far.diffuse_nearness / (sum_of(far.diffuse) + 1e-30), inverse_distance * inverse_distance);
    vec2 error_bounds = vec2(1.5 * spans.x, sharpness_of(own) * sweep + 2.0 * along * inverse_distance) * (1.0 + 16.0 * spans);
    return Terms(vec3(0.0), far.diffuse * error_bounds.x, far.specular * error_bounds.y);
}
