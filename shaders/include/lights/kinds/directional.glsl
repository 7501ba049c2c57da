// A light that is infinitely far away. With an angular radius it is a disc in the sky.

#include "lights/incident.glsl"
#include "lights/light.glsl"
#include "math.glsl"
#include "rays/target.glsl"

Incident evaluate_directional(Light light, vec3 normal) {
    Incident incident = incident_on(normal, light.color, light.ambient, 1.0, -light.direction, 1.0);
    incident.radiance = 1.0 / (PI * light.half_size.x * light.half_size.x + 1e-30);
    return incident;
}

Target directional_target(Light light) {
    float sine = light.half_size.x;
    return round_target(vec4(-light.direction, 0.0), casts_shadows(light), sine * inversesqrt(max(1.0 - sine * sine, 1e-4)));
}
