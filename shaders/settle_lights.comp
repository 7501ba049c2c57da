#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Sorting, step 5: orders each cell by light number. Tickets are taken in a race, and without this
// the order of additions, and so the last bit of a pixel, would change from run to run.

#include "features.glsl"
#include "light.glsl"
#include "linear_dispatch.glsl"
#include "swarm.glsl"

layout(set = 0, binding = 0) uniform utextureBuffer scattered;
layout(set = 0, binding = 1) uniform utextureBuffer cell_starts;
layout(set = 0, binding = 2) writeonly buffer Order { uint order[]; };

// The work is quadratic in a cell's lights. Cells hold about 4 unless a swarm lies along a thin ring.
const uint LARGEST_SETTLED = 1024;

void main() {
    uint slot = swarm.begin + gl_GlobalInvocationID.x;
    if (slot >= swarm.end) {
        return;
    }
    uvec2 light = texelFetch(scattered, int(slot)).xy;
    uint start = texelFetch(cell_starts, int(light.y)).x;
    uint end = texelFetch(cell_starts, int(light.y + 1)).x;
    if (end - start <= LARGEST_SETTLED) {
        slot = start;
        for (uint other = start; other < end; other++) {
            slot += uint(texelFetch(scattered, int(other)).x < light.x);
        }
    }
    order[slot] = light.x;
}
