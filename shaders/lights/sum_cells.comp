#version 460
// Sorting, step 2: adds up the lights in blocks of cells.

#include "lights/cell_sums.glsl"

buffer BlockSums { uint block_sums[]; };

void main() {
    uint block = thread;
    if (is_idle) {
        return;
    }
    uint sum = 0;
    for (uint i = 0; i < CELLS_PER_BLOCK; i++) {
        sum += count_of(block * CELLS_PER_BLOCK + i);
    }
    block_sums[cells.first_sum.x + block] = sum;
    atomicAdd(block_sums[cells.first_sum.y + block / CELLS_PER_BLOCK], sum);
    atomicAdd(block_sums[cells.first_sum.z + block / (CELLS_PER_BLOCK * CELLS_PER_BLOCK)], sum);
}
