#version 460
// Sorting, step 3: finds where each cell starts in the light buffer, and where the last one ends.

#include "lights/cell_sums.glsl"

TABLE(uint, block_sums)
writeonly buffer CellStarts { uint cell_starts[]; };

// The lights in the blocks that come before `block` within the next larger block.
uint lights_before(uint first_sum, uint block) {
    uint sum = 0;
    for (uint earlier = block - block % CELLS_PER_BLOCK; earlier < block; earlier++) {
        sum += read_block_sums(first_sum + earlier);
    }
    return sum;
}

void main() {
    uint block = thread;
    if (is_idle) {
        return;
    }
    uint start = cells.first_light + lights_before(cells.first_sum.x, block)
        + lights_before(cells.first_sum.y, block / CELLS_PER_BLOCK)
        + lights_before(cells.first_sum.z, block / (CELLS_PER_BLOCK * CELLS_PER_BLOCK));
    for (uint cell = block * CELLS_PER_BLOCK; cell < min((block + 1) * CELLS_PER_BLOCK, cells.count + 1); cell++) {
        cell_starts[cell] = start;
        start += count_of(cell);
    }
}
