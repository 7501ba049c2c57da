// The part of the light equation that no material has a say in; see docs/lighting.md.

#include "features.glsl"
#include "lights/light.glsl"

// What arrives at a surface from one light, or from one group.
struct Incoming {
    vec3 color;
    vec3 ambient;
    float fade;
    vec3 to_light;
    float inverse_distance;  // which makes `to_light` L
    float facing;            // max(N.L, 0)
    float in_front;          // 1 where that is above 0
    float steepness;         // the power of the distance by which its attenuation falls
};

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

Incoming incoming(Light light, float fade, vec3 to_light, float inverse_distance, vec3 normal) {
    float n_dot_l = dot(normal, to_light) * inverse_distance;
    return Incoming(light.color, light.ambient, fade, to_light, inverse_distance, max(n_dot_l, 0.0), float(n_dot_l > 0.0), 0.0);
}

Incoming from_directional(Light light, vec3 normal) {
    return incoming(light, 1.0, -light.direction, 1.0, normal);
}

// From a point or spot light.
Incoming from_local(Light light, vec3 position, vec3 normal) {
    vec3 to_light = light.position - position;
    float distance_squared = dot(to_light, to_light) + 1e-30;
    float inverse_distance = inversesqrt(distance_squared);
    vec4 terms = vec4(light.attenuation, SMALLEST_DIVISOR);
    float attenuation = attenuation_at(terms, distance_squared, inverse_distance);
    bool may_have_range = HAS_LIGHT_LISTS || HAS_UNCULLED_LIGHTS;
    float fade = (may_have_range ? window_at(light.inverse_range_squared, distance_squared) : 1.0) * attenuation
        * (HAS_SPOTS ? cone_at(-dot(light.direction, to_light) * inverse_distance, light.cos_outer, light.cone_sharpness) : 1.0);
    Incoming arriving = incoming(light, fade, to_light, inverse_distance, normal);
    arriving.steepness = attenuation_exponent(terms, attenuation, distance_squared, inverse_distance);
    return arriving;
}
