#version 460
// Makes each cluster's light list by taking from its parent's list what cannot reach it.

#include "lights/light_fetch.glsl"
#include "lights/light_lists.glsl"
#include "lights/reach.glsl"
#include "team.glsl"

TABLE(uvec4, parent_lists)
TABLE(uvec2, parent_entries)

// A software device silently ends all loops after 65,535 turns. Longer lists than these are narrowed
// by whole leaves only, or not at all, which costs time and never light.
const uint MOST_LEAVES_BY_LIGHT = 768;
const uint MOST_LEAVES = 36000;

// Copies to `first` those of the parent's entries whose leaves may reach the cluster, and returns how many.
uint keep_leaves(uint parent_first, uint count, uint first, Cluster cluster) {
    uint kept = 0;
    for (uint i = 0; i < count; i++) {
        uvec2 entry = read_parent_entries(parent_first + i);
        if (leaf_may_reach((entry.x - level.first_light) / FAN_OUT, cluster)) {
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
            entry.y ^= uint(!light_may_reach(fetch_light(entry.x + bit), cluster, radius, level.keeps_lights_behind != 0)) << bit;
        }
        if (entry.y != 0) {
            entries[first + kept++] = entry;
        }
    }
    return kept;
}

uint parent_of(uvec2 tile, uint layer, Cluster cluster) {
    uvec2 parent_tile = tile / TILES_PER_PARENT;
    float split = list_from(read_parent_lists(cluster_index(parent_tile, NEAR_LAYER, level.parent_tiles))).split;
    uint parent_layer = layer == TRANSPARENT_LAYER ? layer : (cluster.depth > split ? FAR_LAYER : NEAR_LAYER);
    return cluster_index(parent_tile, parent_layer, level.parent_tiles);
}

// Tells the host of a long list, and returns whether this frame's submissions can shade it.
bool report_long_list(uint count) {
    atomicMax(counters.longest_list, count);
    bool is_affordable = atomicAdd(counters.long_lists, 1) < level.most_long_lists && count <= level.shaded_entries;
    if (!is_affordable) {
        counters.shortfall = 1;
    }
    return is_affordable;
}

// Each member has narrowed its own `share` of the room at `first`, and posted how many entries it kept.
void close_gaps(uint first, uint share) {
    uint next = first + post_of(0).x;
    for (uint other = 1; other < TEAM_SIZE; other++) {
        for (uint i = 0; i < post_of(other).x; i++) {
            entries[next++] = entries[first + other * share + i];
        }
    }
}

void main() {
    uint index = is_idle ? 0 : thread / TEAM_SIZE;
    uvec3 place = place_of_cluster(index, level.tiles);
    Cluster cluster = fetch_cluster(index);
    ClusterList list = list_from(read_parent_lists(parent_of(place.xy, place.z, cluster)));
    list.count = is_empty(cluster) || is_idle ? 0 : list.count;

    uint first = 0;
    bool has_room = member == 0 && list.count <= MOST_LEAVES && reserve(list.count, first);
    post(uvec4(first, has_room, 0, 0));
    first = post_of(0).x;
    has_room = post_of(0).y != 0;

    uint share = (list.count + TEAM_SIZE - 1) / TEAM_SIZE;
    uint skipped = min(member * share, list.count);
    uint kept = keep_leaves(list.first + skipped, has_room ? min(share, list.count - skipped) : 0, first + skipped, cluster);
    if (kept <= MOST_LEAVES_BY_LIGHT / TEAM_SIZE) {
        kept = keep_lights(first + skipped, kept, cluster);
    }
    post(uvec4(kept));
    if (member != 0 || is_idle) {
        return;
    }
    if (has_room) {
        close_gaps(first, share);
        list.first = first;
        list.count = sum_of_posts(TEAM_SIZE).x;
    }
    if (list.count > level.long_list && !report_long_list(list.count)) {
        list.count = 0;
    }
    lists[index] = ClusterList(list.first, list.count, cluster.split, level.has_own_cuts != 0 ? index : list.cut);
}
