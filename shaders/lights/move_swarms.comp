#version 460
#pragma choice sorting UNSORTED SORTED
// Writes a swarm's lights, as they are at this moment, into the light buffer.

#include "lights/swarm.glsl"

// One binding shows this many lights, from a multiple of it on.
SHARED uint LIGHTS_PER_WINDOW = 1 << 20;

writeonly buffer Lights { uvec4 lights[]; };
#ifdef SORTED
TABLE(uint, order)
#endif

void store(uint first, Light light) {
    uvec4 texels[] = texels_of(light);
    for (uint i = 0; i < TEXELS_PER_LIGHT; i++) {
        lights[first + i] = texels[i];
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
        store(slot % LIGHTS_PER_WINDOW * TEXELS_PER_LIGHT, swarm_light(light));
    }
}
