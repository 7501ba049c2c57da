#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma variant MULTISAMPLED
// Finds the clusters of each of the finest tiles from what the depth pre-pass saw there.

#include "cluster.glsl"
#include "frame.glsl"
#include "cluster_extent.glsl"
#include "source_image.glsl"
#include "surface_record.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 0, binding = 1) uniform SourceImage surfaces;
layout(set = 0, binding = 2) writeonly buffer Clusters { Cluster clusters[]; };

// If set, `surfaces` holds the farthest depth, and one over the nearest, of the transparent surfaces.
layout(constant_id = 0) const bool IS_TRANSPARENT_LAYER = false;

// The lit pass works out a fragment's depth again, and may differ in the last bits.
const float DEPTH_DOUBT = 1e-4;

// The samples of a tile whose depths lie between `nearest` and `farthest`.
Extent gather(uvec2 tile, float nearest, float farthest) {
    Extent extent = NO_EXTENT;
    int tile_bits = findLSB(frame.tile_size);
    // Depth 0 is never wanted, which makes an empty range cost nothing.
    int count = farthest > 0.0 ? SAMPLES << (2 * tile_bits) : 0;
    for (int i = 0; i < count; i++) {
        ivec2 within = ivec2((i / SAMPLES) & (int(frame.tile_size) - 1), (i / SAMPLES) >> tile_bits);
        ivec2 pixel = min(ivec2(tile << tile_bits) + within, ivec2(frame.size) - 1);
        vec2 surface = texelFetch(surfaces, pixel, i % SAMPLES).xy;
        if (surface.x > nearest && surface.x <= farthest) {
            vec3 ray = pixel_ray(vec2(pixel) + 0.5);
            float near_depth = IS_TRANSPARENT_LAYER ? 1.0 / surface.y : surface.x;
            vec3 near_point = ray * near_depth;
            vec3 far_point = ray * surface.x;
            bool any_normal = IS_TRANSPARENT_LAYER || surface.y == ANY_NORMAL;
            vec3 normal = unpack_normal(surface.y);
            grow(extent, Extent(
                min(near_point, far_point), max(near_point, far_point),
                any_normal ? vec3(-1.0) : normal, any_normal ? vec3(1.0) : normal, near_depth, surface.x));
        }
    }
    return extent;
}

void store(uvec2 tile, uint layer, Extent extent, float split) {
    vec3 pixel = abs(frame.ray_right) + abs(frame.ray_down);
    vec3 margin = frame.pixel_margin * extent.farthest * pixel + DEPTH_DOUBT * max(abs(extent.low), abs(extent.high));
    extent.low += frame.eye;
    extent.high += frame.eye;
    uvec2 tiles = uvec2(frame.tile_columns, frame.tile_rows);
    clusters[cluster_index(tile, layer, tiles)] = cluster_of(extent, split, margin, NORMAL_PRECISION);
}

void main() {
    uvec2 tile = gl_GlobalInvocationID.xy;
    if (tile.x >= frame.tile_columns || tile.y >= frame.tile_rows) {
        return;
    }
    Extent whole = gather(tile, 0.0, NO_SPLIT);
    if (IS_TRANSPARENT_LAYER) {
        store(tile, TRANSPARENT_LAYER, whole, NO_SPLIT);
        return;
    }
    // A sample at the split belongs to both layers, since its fragment may choose either.
    float split = split_depth(whole, frame.tile_size);
    bool is_split = split != NO_SPLIT;
    Extent near = gather(tile, 0.0, is_split ? split * (1.0 + DEPTH_DOUBT) : 0.0);
    Extent far = gather(tile, split * (1.0 - DEPTH_DOUBT), is_split ? NO_SPLIT : 0.0);
    if (!is_split) {
        near = whole;
    }
    store(tile, NEAR_LAYER, near, split);
    store(tile, FAR_LAYER, far, split);
}
