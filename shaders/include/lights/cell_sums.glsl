// A prefix sum over cells in two passes, through sums of blocks of 64, 64^2 and 64^3 cells.

#include "dispatch.glsl"
#include "table.glsl"

SHARED uint CELLS_PER_BLOCK = 64;

TABLE(uint, cell_counts)

struct CellConstants {
    uvec3 first_sum;  // where the sums of each size of block start
    uint count;
    uint first_light;
};
PUSH_CONSTANTS(CellConstants, cells);

uint count_of(uint cell) {
    return cell < cells.count ? read_cell_counts(cell) : 0;
}
