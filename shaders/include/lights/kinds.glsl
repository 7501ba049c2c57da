// The light interface, over every kind of light. Where the caller's `kind` is a constant, the others compile away.

#include "lights/kinds/area.glsl"
#include "lights/kinds/directional.glsl"
#include "lights/kinds/punctual.glsl"
#include "math.glsl"

const uint DIRECTIONAL_LIGHT = 0;
const uint PUNCTUAL_LIGHT = 1;
const uint AREA_LIGHT = 2;

// Of a light that has a position. Directional ones are known by their place in the light buffer.
uint local_kind(Light light) {
    return HAS_AREAS && (light.traits & IS_AREA) != 0 ? AREA_LIGHT : PUNCTUAL_LIGHT;
}

// Of any light, which is number `index` in that buffer.
uint kind_at(uint index, Light light, uint directional_count) {
    return HAS_DIRECTIONAL && index < directional_count ? DIRECTIONAL_LIGHT : local_kind(light);
}

// What arrives at `position`, in the world, from its centre, if nothing is in the way.
Incident evaluate_light(uint kind, Light light, vec3 position, vec3 normal) {
    return kind == DIRECTIONAL_LIGHT ? evaluate_directional(light, normal)
        : kind == AREA_LIGHT ? evaluate_area(light, position, normal) : evaluate_punctual(light, position, normal);
}

// Its shape, on which silhouette.glsl picks points.
Target light_target(uint kind, Light light, vec3 eye) {
    return kind == DIRECTIONAL_LIGHT ? directional_target(light) : kind == AREA_LIGHT ? area_target(light, eye) : punctual_target(light, eye);
}

// Of a light that has a position.
LightBounds light_bounds(uint kind, Light light) {
    vec3 extent = extent_of(light_target(kind, light, vec3(0.0)));
    return LightBounds(light.position, light.inverse_range_squared, light.direction, light.cos_outer, extent);
}

// What it weighs among other lights, before its attenuation.
float light_power(uint kind, Light light) {
    return sum_of(light.color + light.ambient);
}
