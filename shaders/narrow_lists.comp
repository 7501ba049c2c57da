#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Makes each cluster's light list by taking from its parent's list what cannot reach it.

#include "cluster.glsl"
#include "counters.glsl"
#include "features.glsl"
#include "light_fetch.glsl"
#include "light_lists.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 0, binding = 7) uniform utextureBuffer parent_lists;
layout(set = 0, binding = 8) uniform utextureBuffer entry_texels;

// A software device silently ends all loops after 65,535 turns. Longer lists than these are narrowed
// by whole leaves only, or not at all, which costs time and never light.
const uint MOST_LEAVES_BY_LIGHT = 768;
const uint MOST_LEAVES = 36000;

// Whether the cone touches the sphere around the cluster. Right for any angle up to 180 degrees.
bool cone_may_reach(Light light, vec3 to_light, float radius) {
    float inverse_distance = inversesqrt(dot(to_light, to_light) + 1e-30);
    float sin_spread = min(radius * inverse_distance, 1.0);
    float cos_spread = sqrt(1.0 - sin_spread * sin_spread);
    float sin_outer = sqrt(max(1.0 - light.cos_outer * light.cos_outer, 0.0));
    float cos_theta = -dot(light.direction, to_light) * inverse_distance;
    bool widens_to_all_round = sin_spread == 1.0 || cos_spread <= -light.cos_outer;
    return widens_to_all_round || cos_theta + 1e-5 >= light.cos_outer * cos_spread - sin_outer * sin_spread;
}

bool light_may_reach(Light light, Cluster cluster, float radius) {
    vec3 to_light = light.position - cluster.center;
    vec3 gap = max(abs(to_light) - cluster.half_size, 0.0);
    bool in_range = dot(gap, gap) * light.inverse_range_squared < 1.0;
    // Behind a surface, only a light's ambient term arrives.
    bool in_front = greatest_height(cluster, to_light, vec3(0.0)) > 0.0 || level.drops_lights_behind == 0;
    bool adds_light = in_front || (HAS_LIGHT_AMBIENT && light.ambient != vec3(0.0));
    return in_range && adds_light && (!HAS_SPOTS || cone_may_reach(light, to_light, radius));
}

// Copies the parent's entries whose leaves may reach the cluster, and returns how many.
uint keep_leaves(ClusterList parent, uint first, Cluster cluster) {
    uint kept = 0;
    for (uint i = 0; i < parent.count; i++) {
        uvec2 entry = texelFetch(entry_texels, int(parent.first + i)).xy;
        if (box_may_reach(leaf_boxes, (entry.x - level.first_light) / FAN_OUT, cluster)) {
            entries[first + kept++] = entry;
        }
    }
    return kept;
}

// Clears the bits of the lights that cannot reach the cluster, and returns how many entries are left.
uint keep_lights(uint first, uint count, Cluster cluster) {
    float radius = length(cluster.half_size);
    uint kept = 0;
    for (uint i = 0; i < count; i++) {
        uvec2 entry = entries[first + i];
        for (uint untested = entry.y; untested != 0; untested &= untested - 1) {
            uint bit = findLSB(untested);
            entry.y ^= uint(!light_may_reach(fetch_light(entry.x + bit), cluster, radius)) << bit;
        }
        if (entry.y != 0) {
            entries[first + kept++] = entry;
        }
    }
    return kept;
}

uint parent_of(uvec2 tile, uint layer, Cluster cluster) {
    uvec2 parent_tile = tile / TILES_PER_PARENT;
    float split = fetch_list(parent_lists, cluster_index(parent_tile, NEAR_LAYER, level.parent_tiles)).split;
    uint parent_layer = layer == TRANSPARENT_LAYER ? layer : (cluster.depth > split ? FAR_LAYER : NEAR_LAYER);
    return cluster_index(parent_tile, parent_layer, level.parent_tiles);
}

void main() {
    uvec2 tile = gl_GlobalInvocationID.xy;
    uint layer = gl_GlobalInvocationID.z;
    if (any(greaterThanEqual(tile, level.tiles))) {
        return;
    }
    uint index = cluster_index(tile, layer, level.tiles);
    Cluster cluster = fetch_cluster(clusters, index);
    ClusterList list = fetch_list(parent_lists, parent_of(tile, layer, cluster));
    list.count = is_empty(cluster) ? 0 : list.count;

    uint first;
    if (list.count <= MOST_LEAVES && reserve(list.count, first)) {
        uint count = keep_leaves(list, first, cluster);
        if (count <= MOST_LEAVES_BY_LIGHT) {
            count = keep_lights(first, count, cluster);
        }
        list.first = first;
        list.count = count;
    }
    lists[index] = ClusterList(list.first, list.count, cluster.split, 0);
    if (list.count > level.long_list) {
        atomicAdd(counters.long_lists, 1);
        atomicMax(counters.longest_list, list.count);
    }
}
