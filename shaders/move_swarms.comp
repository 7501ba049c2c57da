#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma variant SORTED
// Writes a swarm's lights, as they are at this moment, into the light buffer.

#include "features.glsl"
#include "light.glsl"
#include "linear_dispatch.glsl"
#include "swarm.glsl"

layout(set = 0, binding = 0) writeonly buffer Lights { Light lights[]; };
#ifdef SORTED
layout(set = 0, binding = 1) uniform utextureBuffer order;
#endif

void main() {
    uint slot = swarm.begin + gl_GlobalInvocationID.x;
    if (slot < swarm.end) {
#ifdef SORTED
        uint light = texelFetch(order, int(slot)).x;
#else
        uint light = slot - swarm.first_light;
#endif
        lights[slot - swarm.window_first] = swarm_light(light);
    }
}
