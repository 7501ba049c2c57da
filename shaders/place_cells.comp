#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Sorting, step 3: finds where each cell starts in the light buffer, and where the last one ends.

#include "cell_sums.glsl"

layout(local_size_x = 64) in;
layout(set = 0, binding = 1) uniform utextureBuffer block_sums;
layout(set = 0, binding = 2) writeonly buffer CellStarts { uint cell_starts[]; };

// The lights in the blocks that come before `block` within the next larger block.
uint lights_before(uint first_sum, uint block) {
    uint sum = 0;
    for (uint earlier = block - block % BLOCK; earlier < block; earlier++) {
        sum += texelFetch(block_sums, int(first_sum + earlier)).x;
    }
    return sum;
}

void main() {
    uint block = gl_GlobalInvocationID.x;
    if (block * BLOCK > cells.count) {
        return;
    }
    uint start = cells.first_light + lights_before(cells.first_sum.x, block)
        + lights_before(cells.first_sum.y, block / BLOCK)
        + lights_before(cells.first_sum.z, block / (BLOCK * BLOCK));
    for (uint cell = block * BLOCK; cell < min((block + 1) * BLOCK, cells.count + 1); cell++) {
        cell_starts[cell] = start;
        start += count_of(cell);
    }
}
