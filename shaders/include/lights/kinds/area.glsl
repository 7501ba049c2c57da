// A rectangle or an ellipse that shines from one side. From afar it is a spot whose cone is the cosine.

#include "lights/fade.glsl"
#include "lights/incident.glsl"
#include "math.glsl"
#include "rays/target.glsl"

Incident evaluate_area(Light light, vec3 position, vec3 normal) {
    vec3 to_light = light.position - position;
    float distance_squared = dot(to_light, to_light) + 1e-30;
    float inverse_distance = inversesqrt(distance_squared);
    float cos_theta = -dot(light.direction, to_light) * inverse_distance;
    float window = cos_theta > 0.0 ? window_at(light.inverse_range_squared, distance_squared) : 0.0;
    Incident incident = incident_on(normal, light.color, light.ambient, window * cos_theta / distance_squared, to_light, inverse_distance);
    incident.steepness = 2.0;
    incident.radiance = window / (((light.traits & IS_RECTANGLE) != 0 ? 4.0 : PI) * light.half_size.x * light.half_size.y + 1e-30);
    return incident;
}

Target area_target(Light light, vec3 eye) {
    // Packing has turned `across` a little, which must not tip the shape out of its plane.
    vec3 up = normalize(cross(across_of(light), light.direction));
    // Nor may rounding put it behind a ceiling that it lies in.
    vec3 clearance = light.direction * (2e-6 * largest(abs(light.position)) + 2e-5 * (light.half_size.x + light.half_size.y));
    return Target(
        vec4(light.position - eye + clearance, 1.0), casts_shadows(light), 0.0, cross(light.direction, up) * light.half_size.x,
        up * light.half_size.y, (light.traits & IS_RECTANGLE) != 0);
}
