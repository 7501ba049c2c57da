// A light that is infinitely far away.

#include "lights/incident.glsl"
#include "lights/light.glsl"
#include "rays/target.glsl"

Incident evaluate_directional(Light light, vec3 normal) {
    return incident_on(normal, light.color, light.ambient, 1.0, -light.direction, 1.0);
}

Target sample_directional(Light light) {
    return Target(vec4(-light.direction, 0.0), casts_shadows(light));
}

LightBounds directional_bounds(Light light) {
    return LightBounds(light.position, 0.0, light.direction, NO_CONE);
}
