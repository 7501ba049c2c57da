#version 460
#pragma choice sorting UNSORTED SORTED
// Writes a swarm's lights, as they are at this moment, into the light buffer.

#include "lights/swarm.glsl"

// One binding shows this many lights, from a multiple of it on.
const uint WINDOW = 1 << 20;

writeonly buffer Lights { Light lights[]; };
#ifdef SORTED
TABLE(uint, order)
#endif

void main() {
    uint slot = swarm.begin + thread;
    if (!is_idle) {
#ifdef SORTED
        uint light = read_order(slot);
#else
        uint light = slot - swarm.first_light;
#endif
        lights[slot % WINDOW] = swarm_light(light);
    }
}
