#version 460
// Sorting, step 4: puts the number of each light into its cell, in the order of the tickets.

#include "lights/swarm.glsl"

TABLE(uvec2, tickets)
TABLE(uint, cell_starts)
writeonly buffer Scattered { uvec2 scattered[]; };  // light, cell

void main() {
    uint slot = swarm.begin + thread;
    if (!is_idle) {
        uvec2 ticket = read_tickets(slot);
        scattered[read_cell_starts(ticket.x) + ticket.y] = uvec2(slot - swarm.first_light, ticket.x);
    }
}
