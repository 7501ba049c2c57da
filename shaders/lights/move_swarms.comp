#version 460
#pragma choice sorting UNSORTED SORTED
// Writes a swarm's lights, as they are at this moment, into the light buffer.

#include "lights/swarm.glsl"

// One binding shows this many lights, from a multiple of it on.
const uint WINDOW = 1 << 20;

writeonly buffer Lights { uvec4 lights[]; };
#ifdef SORTED
TABLE(uint, order)
#endif

void store(uint first, Light light) {
    lights[first] = floatBitsToUint(vec4(light.position, light.inverse_range_squared));
    lights[first + 1] = floatBitsToUint(vec4(light.color, light.cos_outer));
    if (TEXELS_PER_LIGHT > 2) {
        lights[first + 2] = floatBitsToUint(vec4(light.direction, light.cone_sharpness));
    }
    if (TEXELS_PER_LIGHT > 3) {
        lights[first + 3] = uvec4(floatBitsToUint(light.attenuation), light.source);
    }
    if (TEXELS_PER_LIGHT > 4) {
        lights[first + 4] = uvec4(floatBitsToUint(light.ambient), light.swarm);
    }
}

void main() {
    uint slot = swarm.begin + thread;
    if (!is_idle) {
#ifdef SORTED
        uint light = read_order(slot);
#else
        uint light = slot - swarm.first_light;
#endif
        store(slot % WINDOW * TEXELS_PER_LIGHT, swarm_light(light));
    }
}
