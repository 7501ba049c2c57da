#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Sorting, step 2: adds up the lights in blocks of cells.

#include "cell_sums.glsl"

layout(local_size_x = 64) in;
layout(set = 0, binding = 1) buffer BlockSums { uint block_sums[]; };

void main() {
    uint block = gl_GlobalInvocationID.x;
    if (block * BLOCK > cells.count) {
        return;
    }
    uint sum = 0;
    for (uint i = 0; i < BLOCK; i++) {
        sum += count_of(block * BLOCK + i);
    }
    block_sums[cells.first_sum.x + block] = sum;
    atomicAdd(block_sums[cells.first_sum.y + block / BLOCK], sum);
    atomicAdd(block_sums[cells.first_sum.z + block / (BLOCK * BLOCK)], sum);
}
