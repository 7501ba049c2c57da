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
const float DEPTH_TOLERANCE = 1e-4;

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

// How many samples of its tile a team goes through.
int sample_count() {
    return is_idle ? 0 : SAMPLES << (2 * findLSB(frame.tile_size));
}

Extent extent_of_sample(uvec2 tile, int i) {
    int tile_bits = findLSB(frame.tile_size);
    ivec2 within = ivec2((i / SAMPLES) & (int(frame.tile_size) - 1), (i / SAMPLES) >> tile_bits);
    ivec2 pixel = min(ivec2(tile << tile_bits) + within, ivec2(frame.size) - 1);
    vec2 surface = texelFetch(surfaces, pixel, i % SAMPLES).xy;
    surface = IS_TRANSPARENT_LAYER ? unpack_depth_span(surface) : surface;
    float near_depth = IS_TRANSPARENT_LAYER ? surface.y : surface.x;
    vec3 near_point = point_at(vec2(pixel) + 0.5, near_depth);
    vec3 far_point = point_at(vec2(pixel) + 0.5, surface.x);
    bool any_normal = IS_TRANSPARENT_LAYER || surface.y == ANY_NORMAL;
    vec3 normal = unpack_normal(surface.y);
    return Extent(
        min(near_point, far_point), max(near_point, far_point),
        any_normal ? vec3(-1.0) : normal, any_normal ? vec3(1.0) : normal, near_depth, surface.x);
}

Extent gather(uvec2 tile) {
    Extent whole = NO_EXTENT;
    for (int i = int(member); i < sample_count(); i += int(TEAM_SIZE)) {
        Extent one = extent_of_sample(tile, i);
        if (one.farthest > 0.0) {
            grow(whole, one);
        }
    }
    return extent_of_team(whole);
}

// A sample at the split belongs to both layers, since its fragment may choose either.
void gather_layers(uvec2 tile, float split, out Extent near, out Extent far) {
    near = NO_EXTENT;
    far = NO_EXTENT;
    float error_bound = split < 0.0 ? 2.0 * NORMAL_PRECISION : DEPTH_TOLERANCE;
    for (int i = int(member); i < (split == NO_SPLIT ? 0 : sample_count()); i += int(TEAM_SIZE)) {
        Extent one = extent_of_sample(tile, i);
        if (one.farthest > 0.0 && past_split(split, one.farthest, one.normal_low) <= error_bound) {
            grow(near, one);
        }
        if (one.farthest > 0.0 && past_split(split, one.farthest, one.normal_high) > -error_bound) {
            grow(far, one);
        }
    }
    near = extent_of_team(near);
    far = extent_of_team(far);
}

// Between near and far, or else between the sides of an edge: one side's box is thin, and has lights behind it.
// Shadows' packets are split by depth alone.
float split_of(Extent whole) {
    vec3 spread = whole.normal_high - whole.normal_low;
    float widest = max(spread.x, max(spread.y, spread.z));
    uint axis = spread.x == widest ? 0 : spread.y == widest ? 1 : 2;
    float by_depth = split_depth(whole, frame.tile_size);
    bool is_edge = SPLITS_EDGES && widest > 0.5 && spread != vec3(2.0);
    return is_edge && by_depth == NO_SPLIT ? split_by_normal(axis, 0.5 * (whole.normal_low + whole.normal_high)[axis]) : by_depth;
}

void store(uvec2 tile, uint layer, Extent extent, float split) {
    vec3 margin = frame.pixel_margin * pixel_extent(extent.farthest) + DEPTH_TOLERANCE * max(abs(extent.low), abs(extent.high));
    extent.low += frame.eye;
    extent.high += frame.eye;
    if (member == 0 && !is_idle) {
        new_clusters[cluster_index(tile, layer, frame.tiles)] = cluster_of(extent, split, margin, NORMAL_PRECISION);
    }
}

void main() {
    uvec2 tile = place_of_cluster(thread / TEAM_SIZE, frame.tiles).xy;
    Extent whole = gather(tile);
    if (IS_TRANSPARENT_LAYER) {
        store(tile, TRANSPARENT_LAYER, whole, NO_SPLIT);
        return;
    }
    float split = split_of(whole);
    Extent near, far;
    gather_layers(tile, split, near, far);
    if (split == NO_SPLIT) {
        near = whole;
    }
    store(tile, NEAR_LAYER, near, split);
    store(tile, FAR_LAYER, far, split);
}
