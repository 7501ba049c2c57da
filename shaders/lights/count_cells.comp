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

// The top bits of `digits`, with one gap after each, and with two.
uint every_second(uint digits) {
    digits = (digits & 0xFF000000u) | ((digits & 0x00FF0000u) >> 8);
    digits = (digits | (digits >> 4)) & 0xF0F0F0F0u;
    digits = (digits | (digits >> 2)) & 0xCCCCCCCCu;
    return (digits | (digits >> 1)) & 0xAAAAAAAAu;
}

uint every_third(uint digits) {
    digits = (digits & 0xFF000000u) | ((digits & 0x00C00000u) >> 16);
    digits = (digits | (digits >> 8)) & 0xF00F00C0u;
    digits = (digits | (digits >> 4)) & 0xC30C30C0u;
    return (digits | (digits >> 2)) & 0x92492490u;
}

// Takes `count` digits off one axis, and returns all that it had.
uint take_digits(inout uvec3 digits, uint axis, uint count) {
    uvec3 chosen = -uvec3(equal(uvec3(axis & 3), uvec3(0, 1, 2)));
    uvec3 taken = digits & chosen;
    digits <<= count & chosen;
    return taken.x | taken.y | taken.z;
}

// Halves the box again and again, as a Morton code does, but always along its longest side. So one axis is halved
// alone, then two take turns, and then all three.
uint position_bits(vec3 place, uint count) {
    uvec3 digits = uvec3(clamp(place, 0.0, 0.9999999) * 16777216.0) << 8;
    uint axes = swarm.splits >> 16;
    uint alone = swarm.splits & 0xFF;
    uint in_twos = swarm.splits >> 8 & 0xFF;
    uint one = take_digits(digits, axes, alone);
    uint two = every_second(take_digits(digits, axes >> 2, (in_twos + 1) / 2))
        | (every_second(take_digits(digits, axes, in_twos / 2)) >> 1);
    uint three = every_third(take_digits(digits, axes >> 4, 0)) | (every_third(take_digits(digits, axes >> 6, 0)) >> 1)
        | (every_third(take_digits(digits, axes >> 8, 0)) >> 2);
    uint code = (one & ~(~0u >> alone)) | ((two & ~(~0u >> in_twos)) >> alone) | (three >> (alone + in_twos));
    return (code >> 1) >> (31 - count);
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
