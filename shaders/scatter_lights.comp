#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Sorting, step 4: puts the number of each light into its cell, in the order of the tickets.

#include "features.glsl"
#include "light.glsl"
#include "linear_dispatch.glsl"
#include "swarm.glsl"

layout(set = 0, binding = 0) uniform utextureBuffer tickets;
layout(set = 0, binding = 1) uniform utextureBuffer cell_starts;
layout(set = 0, binding = 2) writeonly buffer Scattered { uvec2 scattered[]; };  // light, cell

void main() {
    uint slot = swarm.begin + gl_GlobalInvocationID.x;
    if (slot < swarm.end) {
        uvec2 ticket = texelFetch(tickets, int(slot)).xy;
        scattered[texelFetch(cell_starts, int(ticket.x)).x + ticket.y] = uvec2(slot - swarm.first_light, ticket.x);
    }
}
