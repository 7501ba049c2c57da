// A prefix sum over cells in two passes, through sums of blocks of 64, 64^2 and 64^3 cells.

const uint BLOCK = 64;

layout(set = 0, binding = 0) uniform utextureBuffer cell_counts;

// `CellConstants` in Rust.
struct Cells {
    uvec3 first_sum;  // where the sums of each size of block start
    uint count;
    uint first_light;
};
layout(push_constant) uniform CellsBlock { Cells cells_block; };
Cells cells = cells_block;

uint count_of(uint cell) {
    return cell < cells.count ? texelFetch(cell_counts, int(cell)).x : 0;
}
