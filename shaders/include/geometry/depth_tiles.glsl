// The farthest depth in each tile of the band, for tiles of two sizes. Depth runs from 1 at the near plane to 0.

SHARED uint DEPTH_TILE_SIDE = 8;  // in pixels, and for a coarse tile in fine ones

uvec2 tiles_over(uvec2 size) {
    return (size + DEPTH_TILE_SIDE - 1) / DEPTH_TILE_SIDE;
}
