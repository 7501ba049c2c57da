// The three factors of a light's fade; see docs/lighting.md.

#include "features.glsl"
#include "lights/light.glsl"

// `terms` are constant, linear and quadratic, and then the least that their sum counts as.
float attenuation_at(vec4 terms, float distance_squared, float inverse_distance) {
    if (!HAS_ATTENUATION) {
        return min(inverse_distance * inverse_distance, 1.0 / SMALLEST_DIVISOR);
    }
    return 1.0 / max(dot(terms.xyz, vec3(1.0, distance_squared * inverse_distance, distance_squared)), terms.w);
}

// The power of the distance by which that falls, where it is `attenuation`.
float attenuation_exponent(vec4 terms, float attenuation, float distance_squared, float inverse_distance) {
    return HAS_ATTENUATION ? (terms.y * inverse_distance + 2.0 * terms.z) * distance_squared * attenuation : 2.0;
}

float window_at(float inverse_range_squared, float distance_squared) {
    float reach = distance_squared * inverse_range_squared;
    float root = max(1.0 - reach * reach, 0.0);
    return root * root;
}

// Whether the window is above 0.
bool is_in_range(float inverse_range_squared, float distance_squared) {
    return distance_squared * inverse_range_squared < 1.0;
}

float cone_at(float cos_theta, float cos_outer, float sharpness) {
    float ramp = clamp((cos_theta - cos_outer) * sharpness, 0.0, 1.0);
    return IS_PHYSICAL ? ramp * ramp : ramp;
}
