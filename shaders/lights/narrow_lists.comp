#version 460
// Makes each cluster's light list by taking from its parent's list what cannot reach it.

#include "lights/allowance.glsl"
#include "lights/light_fetch.glsl"
#include "lights/light_lists.glsl"
#include "lights/reach.glsl"
#include "team.glsl"
#include "software.glsl"

TABLE(uvec4, parent_lists)
TABLE(uvec2, parent_entries)

// A software device silently ends all loops after 65,535 turns. Longer lists than these are narrowed
// by whole leaves only, or not at all, which costs time and never light.
SHARED uint MOST_LEAVES_BY_LIGHT = 768;
SHARED uint MOST_LEAVES = 36000;
const uint SHORT_LIST = 24;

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

// The entry without the lights that cannot reach the cluster. No entry is empty, and lavapipe would run the body of a
// loop that tests first once more than needed.
uvec2 narrowed(uvec2 entry, Cluster cluster) {
    float radius = length(cluster.half_size);
    bool keeps_behind = level.keeps_lights_behind != 0;
    uint untested = entry.y;
    do {
        uint rest = untested & (untested - 1);
        Light first = fetch_light(entry.x + max(findLSB(untested), 0));
        Light second = fetch_light(entry.x + max(findLSB(rest), 0));
        // With no bit left this changes nothing, as it must: lavapipe goes on with lanes that have finished.
        entry.y &= light_may_reach(first, cluster, radius, keeps_behind) ? ~0u : ~(untested & -untested);
        entry.y &= !TAKES_TWO || light_may_reach(second, cluster, radius, keeps_behind) ? ~0u : ~(rest & -rest);
        untested = TAKES_TWO ? rest & (rest - 1) : rest;
    } while (untested != 0);
    return entry;
}

// Narrows `count` entries to `first`, from the parent's or else in place, and returns how many are left.
uint keep_lights(bool is_from_parent, uint parent_first, uint count, uint first, Cluster cluster) {
    uint kept = 0;
    for (uint i = 0; i < count; i++) {
        uvec2 entry = narrowed(is_from_parent ? read_parent_entries(parent_first + i) : entries[first + i], cluster);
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

uint lights_in(ClusterList list) {
    uint lights = 0;
    for (uint i = 0; i < list.count; i++) {
        lights += bitCount(entries[list.first + i].y);
    }
    return lights;
}

// A software device has no need of the count. A long list is charged as full, which saves going through it.
bool is_affordable(ClusterList list, uint layer) {
    uint lights = IS_SOFTWARE || list.count > MOST_LEAVES_BY_LIGHT ? FAN_OUT * list.count : lights_in(list);
    return charge(FAN_OUT * list.count, lights, layer, allowance.tile_size);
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
    // The children of one parent are neighbours, so that threads that run together go through the same list.
    const uint CHILDREN = TILES_PER_PARENT * TILES_PER_PARENT;
    uint child = thread / TEAM_SIZE;
    uvec3 place = place_of_cluster(child / CHILDREN, level.parent_tiles);
    place.xy = place.xy * TILES_PER_PARENT + uvec2(child, child / TILES_PER_PARENT) % TILES_PER_PARENT;
    is_idle = is_idle || any(greaterThanEqual(place.xy, level.tiles));
    place = is_idle ? uvec3(0) : place;
    uint index = cluster_index(place.xy, place.z, level.tiles);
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
    uint count = has_room ? min(share, list.count - skipped) : 0;
    uint kept;
    // A parent that was narrowed by lights has only a few in each entry. Unless it is so long that most of it lies far
    // from this cluster, testing their leaf first would not pay.
    if (level.is_finest != 0 && list.count < SHORT_LIST) {
        kept = keep_lights(true, list.first + skipped, count, first + skipped, cluster);
    } else {
        kept = keep_leaves(list.first + skipped, count, first + skipped, cluster);
        if (kept <= MOST_LEAVES_BY_LIGHT / TEAM_SIZE) {
            kept = keep_lights(false, 0, kept, first + skipped, cluster);
        }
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
    if (level.is_finest != 0 && !is_affordable(list, place.z)) {
        list.count = 0;
    }
    lists[index] = ClusterList(list.first, list.count, cluster.split, level.has_own_lightcuts != 0 ? index : list.lightcut);
}
