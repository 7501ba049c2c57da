#version 460
// Sorting, step 5: orders each cell by light number. Tickets are taken in a race, and without this
// the order of additions, and so the last bit of a pixel, would change from run to run.

#include "lights/swarm.glsl"

TABLE(uvec2, scattered)
TABLE(uint, cell_starts)
writeonly buffer Order { uint order[]; };

// The work is quadratic in a cell's lights. Cells hold about 4 unless a swarm lies along a thin ring.
SHARED uint LARGEST_SETTLED = 1024;

void main() {
    uint slot = swarm.begin + thread;
    if (is_idle) {
        return;
    }
    uvec2 light = read_scattered(slot);
    uint start = read_cell_starts(light.y);
    uint end = read_cell_starts(light.y + 1);
    if (end - start <= LARGEST_SETTLED) {
        slot = start;
        for (uint other = start; other < end; other++) {
            slot += uint(read_scattered(other).x < light.x);
        }
    }
    order[slot] = light.x;
}
