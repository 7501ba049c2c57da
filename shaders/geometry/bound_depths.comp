#version 460
#pragma choice level PIXELS TILES
// Finds the farthest depth in each fine tile (the PIXELS variant), or in each coarse one.

#include "dispatch.glsl"
#include "frame.glsl"
#include "geometry/depth_tiles.glsl"
#include "source_image.glsl"
#include "table.glsl"

NO_PUSH_CONSTANTS;
writeonly buffer Farthest { uint farthest[]; };

// Depths are not negative, so their bits are in the same order.
#ifdef PIXELS
uniform SourceImage depths;
uvec2 size = frame.size;

uint farthest_at(uvec2 pixel) {
    float least = 1.0;
    for (int i = 0; i < SAMPLES; i++) {
        least = min(least, texelFetch(depths, ivec2(pixel), i).x);
    }
    return floatBitsToUint(abs(least));
}
#else
TABLE(uint, fine_depths)
uvec2 size = tiles_over(frame.size);

uint farthest_at(uvec2 tile) {
    return read_fine_depths(tile.y * size.x + tile.x);
}
#endif

void main() {
    if (is_idle) {
        return;
    }
    uvec2 corner = DEPTH_TILE_SIDE * uvec2(thread % tiles_over(size).x, thread / tiles_over(size).x);
    uint least = ~0u;
    for (uint i = 0; i < DEPTH_TILE_SIDE * DEPTH_TILE_SIDE; i++) {
        least = min(least, farthest_at(min(corner + uvec2(i % DEPTH_TILE_SIDE, i / DEPTH_TILE_SIDE), size - 1)));
    }
    farthest[thread] = least;
}
