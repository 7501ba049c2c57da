#version 460
#pragma choice layers OPAQUE TRANSPARENT
// Finds the clusters of each of the finest tiles from what the depth pre-pass saw there.

#include "dispatch.glsl"
#include "geometry/surface_record.glsl"
#include "lights/cluster_extent.glsl"
#include "source_image.glsl"
#include "team.glsl"

NO_PUSH_CONSTANTS;
uniform SourceImage surfaces;
writeonly buffer Clusters { Cluster new_clusters[]; };

#ifdef TRANSPARENT
const bool IS_TRANSPARENT_LAYER = true;
#else
const bool IS_TRANSPARENT_LAYER = false;
#endif

// The lit pass works out a fragment's depth again, and may differ in the last bits.
const float DEPTH_DOUBT = 1e-4;

shared Extent team_extents[WORKGROUP_SIZE];

Extent extent_of_team(Extent own) {
    if (TEAM_SIZE > 1) {
        wait_for_team();
        team_extents[gl_LocalInvocationID.x] = own;
        wait_for_team();
        for (uint other = 0; other < TEAM_SIZE; other++) {
            grow(own, team_extents[first_of_team + other]);
        }
    }
    return own;
}

// The samples of a tile whose depths lie between `nearest` and `farthest`.
Extent gather(uvec2 tile, float nearest, float farthest) {
    Extent extent = NO_EXTENT;
    int tile_bits = findLSB(frame.tile_size);
    // Depth 0 is never wanted, which makes an empty range cost nothing.
    int count = farthest > 0.0 && !is_idle ? SAMPLES << (2 * tile_bits) : 0;
    for (int i = int(member); i < count; i += int(TEAM_SIZE)) {
        ivec2 within = ivec2((i / SAMPLES) & (int(frame.tile_size) - 1), (i / SAMPLES) >> tile_bits);
        ivec2 pixel = min(ivec2(tile << tile_bits) + within, ivec2(frame.size) - 1);
        vec2 surface = texelFetch(surfaces, pixel, i % SAMPLES).xy;
        surface = IS_TRANSPARENT_LAYER ? unpack_depth_span(surface) : surface;
        if (surface.x > nearest && surface.x <= farthest) {
            float near_depth = IS_TRANSPARENT_LAYER ? surface.y : surface.x;
            vec3 near_point = point_at(vec2(pixel) + 0.5, near_depth);
            vec3 far_point = point_at(vec2(pixel) + 0.5, surface.x);
            bool any_normal = IS_TRANSPARENT_LAYER || surface.y == ANY_NORMAL;
            vec3 normal = unpack_normal(surface.y);
            grow(extent, Extent(
                min(near_point, far_point), max(near_point, far_point),
                any_normal ? vec3(-1.0) : normal, any_normal ? vec3(1.0) : normal, near_depth, surface.x));
        }
    }
    return extent_of_team(extent);
}

void store(uvec2 tile, uint layer, Extent extent, float split) {
    vec3 margin = frame.pixel_margin * pixel_extent(extent.farthest) + DEPTH_DOUBT * max(abs(extent.low), abs(extent.high));
    extent.low += frame.eye;
    extent.high += frame.eye;
    if (member == 0 && !is_idle) {
        new_clusters[cluster_index(tile, layer, frame.tiles)] = cluster_of(extent, split, margin, NORMAL_PRECISION);
    }
}

void main() {
    uvec2 tile = place_of_cluster(thread / TEAM_SIZE, frame.tiles).xy;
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
