// The light interface, over every kind of light. Where the caller's `kind` is a constant, the others compile away.

#include "lights/kinds/directional.glsl"
#include "lights/kinds/punctual.glsl"
#include "math.glsl"

const uint DIRECTIONAL_LIGHT = 0;
const uint PUNCTUAL_LIGHT = 1;

// Of a light that has a position. Directional ones are known by their place in the light buffer.
uint local_kind(Light light) {
    return PUNCTUAL_LIGHT;
}

// What arrives at `position`, in the world, if nothing is in the way.
Incident evaluate_light(uint kind, Light light, vec3 position, vec3 normal) {
    return kind == DIRECTIONAL_LIGHT ? evaluate_directional(light, normal) : evaluate_punctual(light, position, normal);
}

const vec2 LIGHT_CENTER = vec2(0.5);

// Where a shadow ray goes. `random` picks a point of a light that has a size.
Target sample_light(uint kind, Light light, vec3 eye, vec2 random) {
    return kind == DIRECTIONAL_LIGHT ? sample_directional(light) : sample_punctual(light, eye);
}

LightBounds light_bounds(uint kind, Light light) {
    return kind == DIRECTIONAL_LIGHT ? directional_bounds(light) : punctual_bounds(light);
}

// What it weighs among other lights, before its attenuation.
float light_power(uint kind, Light light) {
    return sum_of(light.color + light.ambient);
}
