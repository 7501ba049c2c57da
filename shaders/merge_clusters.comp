#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Makes the clusters of a coarser level, each around whole clusters of the level below.

#include "cluster.glsl"
#include "frame.glsl"
#include "cluster_extent.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 0, binding = 1) uniform textureBuffer children;
layout(set = 0, binding = 2) writeonly buffer Clusters { Cluster clusters[]; };

// `MergeLevel` in Rust.
struct MergeLevel {
    uvec2 tiles;
    uvec2 child_tiles;
    uint tile_size;
};
layout(push_constant) uniform MergeLevelBlock { MergeLevel level_block; };
MergeLevel level = level_block;

// The children in `layer_count` layers whose depths lie between `nearest` and `farthest`.
Extent gather(uvec2 tile, uint first_layer, uint layer_count, float nearest, float farthest) {
    const uint CHILDREN = TILES_PER_PARENT * TILES_PER_PARENT;
    Extent extent = NO_EXTENT;
    for (uint i = 0; i < CHILDREN * layer_count; i++) {
        uvec2 within = uvec2(i, i / TILES_PER_PARENT) % TILES_PER_PARENT;
        uvec2 child_tile = min(tile * TILES_PER_PARENT + within, level.child_tiles - 1);
        Cluster child = fetch_cluster(children, cluster_index(child_tile, first_layer + i / CHILDREN, level.child_tiles));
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
    uvec2 tile = gl_GlobalInvocationID.xy;
    uint layer = gl_GlobalInvocationID.z;
    if (any(greaterThanEqual(tile, level.tiles))) {
        return;
    }
    // Both opaque layers work out the split. It is a mean of two stored depths, so they agree on it.
    bool is_opaque = layer != TRANSPARENT_LAYER;
    float split = split_depth(gather(tile, NEAR_LAYER, is_opaque ? 2 : 0, 0.0, NO_SPLIT), level.tile_size);
    Extent extent = gather(
        tile, is_opaque ? NEAR_LAYER : TRANSPARENT_LAYER, is_opaque ? 2 : 1,
        layer == FAR_LAYER ? split : 0.0, layer == NEAR_LAYER ? split : NO_SPLIT);
    clusters[cluster_index(tile, layer, level.tiles)] = cluster_of(extent, split, vec3(0.0), 0.0);
}
