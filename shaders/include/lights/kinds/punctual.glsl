// A point light, or a spot, which is a point light with a cone. With a radius it is a ball.

#include "lights/fade.glsl"
#include "lights/incident.glsl"
#include "math.glsl"
#include "rays/target.glsl"

Incident evaluate_punctual(Light light, vec3 position, vec3 normal) {
    vec3 to_light = light.position - position;
    float distance_squared = dot(to_light, to_light) + 1e-30;
    float inverse_distance = inversesqrt(distance_squared);
    vec4 terms = vec4(light.attenuation, SMALLEST_DIVISOR);
    float attenuation = attenuation_at(terms, distance_squared, inverse_distance);
    bool may_have_range = HAS_LIGHT_LISTS || HAS_UNCULLED_LIGHTS;
    float fade = (may_have_range ? window_at(light.inverse_range_squared, distance_squared) : 1.0) * attenuation
        * (HAS_SPOTS ? cone_at(-dot(light.direction, to_light) * inverse_distance, light.cos_outer, light.cone_sharpness) : 1.0);
    Incident incident = incident_on(normal, light.color, light.ambient, fade, to_light, inverse_distance);
    incident.steepness = attenuation_exponent(terms, attenuation, distance_squared, inverse_distance);
    incident.radiance = fade * max(distance_squared / (light.half_size.x * light.half_size.x + 1e-30), 1.0) / PI;
    return incident;
}

Target punctual_target(Light light, vec3 eye) {
    return round_target(vec4(light.position - eye, 1.0), casts_shadows(light), light.half_size.x);
}
