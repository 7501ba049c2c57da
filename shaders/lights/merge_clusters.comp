#version 460
// Makes the clusters of a coarser level, each around whole clusters of the level below.

#include "dispatch.glsl"
#include "lights/cluster_extent.glsl"

writeonly buffer Clusters { Cluster parents[]; };

struct MergeLevel {
    uvec2 tiles;
    uvec2 child_tiles;
    uint tile_size;
};
PUSH_CONSTANTS(MergeLevel, level);

// The children in `layer_count` layers whose depths lie between `nearest` and `farthest`.
Extent gather(uvec2 tile, uint first_layer, uint layer_count, float nearest, float farthest) {
    const uint CHILDREN = TILES_PER_PARENT * TILES_PER_PARENT;
    Extent extent = NO_EXTENT;
    for (uint i = 0; i < CHILDREN * layer_count; i++) {
        uvec2 within = uvec2(i, i / TILES_PER_PARENT) % TILES_PER_PARENT;
        uvec2 child_tile = min(tile * TILES_PER_PARENT + within, level.child_tiles - 1);
        Cluster child = fetch_cluster(cluster_index(child_tile, first_layer + i / CHILDREN, level.child_tiles));
        if (!is_empty(child) && child.depth > nearest && child.depth <= farthest) {
            grow(extent, Extent(
                child.center - child.half_size, child.center + child.half_size,
                child.normal_center - child.normal_half_size, child.normal_center + child.normal_half_size,
                child.depth, child.depth));
        }
    }
    return extent;
}

void main() {
    uvec2 tile = place_of_cluster(thread, level.tiles).xy;
    uint layer = place_of_cluster(thread, level.tiles).z;
    if (is_idle) {
        return;
    }
    // Both opaque layers work out the split. It is a mean of two stored depths, so they agree on it.
    bool is_opaque = layer != TRANSPARENT_LAYER;
    float split = split_depth(gather(tile, NEAR_LAYER, is_opaque ? 2 : 0, 0.0, NO_SPLIT), level.tile_size);
    Extent extent = gather(
        tile, is_opaque ? NEAR_LAYER : TRANSPARENT_LAYER, is_opaque ? 2 : 1,
        layer == FAR_LAYER ? split : 0.0, layer == NEAR_LAYER ? split : NO_SPLIT);
    parents[thread] = cluster_of(extent, split, vec3(0.0), 0.0);
}
