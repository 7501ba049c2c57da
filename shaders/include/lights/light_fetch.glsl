// Reads the light buffer.

#include "features.glsl"
#include "lights/light.glsl"
#include "table.glsl"

TABLE(uvec4, lights)

// Fields that the scene does not use are not fetched, and the compiler drops those that the caller ignores.
Light fetch_light(uint index, bool has_direction) {
    uint first = index * TEXELS_PER_LIGHT;
    Light light = light_from(uvec4[](
        read_lights(first), read_lights(first + 1), has_direction || HAS_PROFILES ? read_lights(first + 2) : uvec4(0),
        HAS_ATTENUATION || HAS_SHADOWS ? read_lights(first + 3) : uvec4(0), HAS_LIGHT_AMBIENT ? read_lights(first + 4) : uvec4(0),
        HAS_LIGHT_TRAITS ? read_lights(first + 5) : uvec4(0)));
    light.attenuation = HAS_ATTENUATION ? light.attenuation : INVERSE_SQUARE;
    return light;
}

Light fetch_light(uint index) {
    return fetch_light(index, HAS_SPOTS);
}

Light fetch_directional(uint index) {
    return fetch_light(index, true);
}
