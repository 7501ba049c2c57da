#version 460
// Pairs each packet with each of the batch's lights that may reach it.

#include "counters.glsl"
#include "dispatch.glsl"
#include "lights/cursor.glsl"
#include "lights/light_fetch.glsl"
#include "lights/reach.glsl"
#include "shadows/minor_light.glsl"
#include "shadows/packet.glsl"

struct PairCapacity {
    uint capacity;
};
PUSH_CONSTANTS(PairCapacity, pair_buffer);
writeonly buffer Pairs { Pair new_pairs[]; };
writeonly buffer PairLists { PairList pair_lists[]; };

bool is_minor(Light light, Cluster cluster) {
    return HAS_SIZES && greatest_light(light, cluster) < minor_light(GROUPS_CAST_SHADOWS && light.inverse_range_squared == 0.0);
}

void add(inout uint next, uint light, bool may_reach, bool writes) {
    if (writes && may_reach) {
        new_pairs[next] = Pair(light, thread, uvec2(0));
    }
    next += uint(may_reach);
}

// The lights are gone through twice: to count, and then to write.
PairList pair_up(LightCursor lights, Cluster cluster, uint first, bool writes) {
    uint next = first;
    for (uint i = lights.directional.x; i < lights.directional.y; i++) {
        add(next, i, true, writes);
    }
    while (has_entry(lights)) {
        LightEntry entry = next_entry(lights);
        for (; entry.lights != 0; entry.lights &= entry.lights - 1) {
            uint index = entry.first + findLSB(entry.lights);
            bool is_culled = entry.is_culled || !(HAS_UNCULLED_LIGHTS || GROUPS_CAST_SHADOWS);
            Light light = fetch_light(index);
            bool may_reach = is_culled || light_may_reach(light, cluster, length(cluster.half_size), false);
            add(next, index | (is_minor(light, cluster) ? IS_MINOR : 0), may_reach, writes);
        }
    }
    uint first_group = next;
    while (GROUPS_CAST_SHADOWS && is_left(lights.groups)) {
        uint index = next_group(lights);
        add(next, index | IS_GROUP, !is_behind(fetch_group(index), cluster), writes);
    }
    return PairList(first, first_group, next, cluster.split);
}

void main() {
    if (is_idle) {
        return;
    }
    uint cluster_index = thread % (2 * frame.tiles.x * frame.tiles.y);
    Cluster cluster = fetch_cluster(cluster_index);
    PairList list = PairList(0, 0, 0, cluster.split);
    if (receivers_of(fetch_packet(thread)) != uvec2(0)) {
        ClusterList listed = fetch_list(cluster_index);
        LightCursor lights = cursor_over(listed, GROUPS_CAST_SHADOWS ? fetch_lightcut(listed.lightcut) : NO_LIGHTCUT);

        // Counting is a little more generous, so that rounding never has the writing find more.
        Cluster larger = cluster;
        larger.half_size += 1e-3 * length(cluster.half_size);
        larger.normal_half_size += 1e-3;
        uint count = pair_up(lights, larger, 0, false).end;

        uint first = atomicAdd(counters.queued[PAIR_QUEUE], count);
        uint end = first + count;
        if (first <= end && end <= pair_buffer.capacity) {
            list = pair_up(lights, cluster, first, true);
            for (uint spare = list.end; spare < end; spare++) {
                new_pairs[spare] = Pair(NO_LIGHT_INDEX, thread, uvec2(0));
            }
        } else {
            atomicMax(counters.most_queued[PAIR_QUEUE], end);
        }
    }
    pair_lists[thread] = list;
}
