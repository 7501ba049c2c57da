#version 460
// Sorting, step 1: finds the grid cell of each light of a swarm, and takes a ticket there.

#include "lights/swarm.glsl"

buffer CellCounts { uint cell_counts[]; };
writeonly buffer Tickets { uvec2 tickets[]; };  // cell, place in it

// From 0 to 1 across all that the swarm covers. Where it is flat, any even spread will do.
vec3 place_in_swarm(uint light) {
    vec3 drift = vec3(swarm.drift, 0.0, swarm.drift);
    vec3 low = min(swarm.corner, swarm.corner + swarm.size) - drift;
    vec3 extent = abs(swarm.size) + 2.0 * drift;
    return mix(swarm_home(light), (swarm_position(light) - low) / extent, greaterThan(extent, vec3(0.0)));
}

// Halves the box again and again, as a Morton code does, but always along its longest side.
uint position_bits(vec3 place, uint count) {
    uvec3 digits = uvec3(clamp(place, 0.0, 0.9999999) * 16777216.0) << 8;
    uvec2 axes = swarm.split_axes;
    uint bits = 0;
    for (uint i = 0; i < count; i++) {
        uvec3 chosen = uvec3(equal(uvec3(axes.x & 3), uvec3(0, 1, 2)));
        uvec3 top = (digits >> 31) & chosen;
        bits = 2 * bits + (top.x | top.y | top.z);
        digits <<= chosen;
        axes = uvec2((axes.x >> 2) | (axes.y << 30), axes.y >> 2);
    }
    return bits;
}

uint cell_of(uint light) {
    uint cell = 0;
    uint bits_left = swarm.cell_bits;
    // Only lights that shine alike can stand in for each other, so kind and aim come before position.
    if (HAS_SPOTS && swarm.direction_bits > 0) {
        bits_left -= 1;
        if (is_spot(light)) {
            uvec2 aim = uvec2(swarm_aim(light) * float(1 << swarm.direction_bits));
            cell = 1;
            for (uint bit = swarm.direction_bits; bit > 0; bit--) {
                cell = 4 * cell + 2 * ((aim.x >> (bit - 1)) & 1) + ((aim.y >> (bit - 1)) & 1);
            }
            bits_left -= 2 * swarm.direction_bits;
        }
    }
    return (cell << bits_left) | position_bits(place_in_swarm(light), bits_left);
}

void main() {
    uint slot = swarm.begin + thread;
    if (!is_idle) {
        uint cell = swarm.first_cell + cell_of(slot - swarm.first_light);
        tickets[slot] = uvec2(cell, atomicAdd(cell_counts[cell], 1));
    }
}
