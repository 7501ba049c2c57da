#version 460
#pragma choice culling UNCULLED CLUSTERED GROUPED
// Pairs each packet with each of the batch's lights that may reach it.

#define UNEVEN_WORK
#include "batch.glsl"
#include "counters.glsl"
#include "dispatch.glsl"
#include "lights/light_fetch.glsl"
#include "lights/light_group.glsl"
#include "lights/reach.glsl"
#include "shadows/packet.glsl"

struct PairCapacity {
    uint capacity;
};
PUSH_CONSTANTS(PairCapacity, room);
writeonly buffer Pairs { Pair new_pairs[]; };
writeonly buffer PairLists { PairList pair_lists[]; };

// The lights are gone through twice: to count, and then to write.
Cluster cluster;
bool writes;
uint next;
uint group_count;

void add(uint light, bool may_reach) {
    if (writes && may_reach) {
        new_pairs[next] = Pair(light, thread, uvec2(0));
    }
    next += uint(may_reach);
}

void visit_light(uint index, bool is_culled) {
    add(index, is_culled || light_may_reach(fetch_light(index), cluster, length(cluster.half_size), false));
}

void visit_group(uint index) {
#ifdef GROUPED
    LightGroup group = fetch_group(index);
    bool may_reach = !is_behind(group, cluster);
    add(index | IS_GROUP, may_reach);
    group_count += uint(may_reach);
#endif
}

#include "lights/visit.glsl"

void visit_all(uint cluster_index) {
    group_count = 0;
    uvec2 directional = share_of(0, frame.directional_count, batch.lights);
    for (uint i = directional.x; HAS_DIRECTIONAL && i < directional.y; i++) {
        add(i, true);
    }
    if (HAS_UNCULLED_LIGHTS) {
        visit_run(frame.unculled_first, frame.unculled_count);
    }
#ifndef UNCULLED
    ClusterList list = fetch_list(cluster_index);
    if (HAS_LIGHT_LISTS) {
        visit_list(list);
    }
#endif
#ifdef GROUPED
    visit_lightcut(fetch_lightcut(list.lightcut));
#endif
}

void main() {
    if (is_idle) {
        return;
    }
    uint cluster_index = thread % (2 * frame.tiles.x * frame.tiles.y);
    Cluster exact = fetch_cluster(cluster_index);
    PairList list = PairList(0, 0, 0, exact.split);
    if (receivers_of(fetch_packet(thread)) != uvec2(0)) {
        // Counting is a little more generous, so that rounding never has the writing find more.
        cluster = exact;
        cluster.half_size += 1e-3 * length(exact.half_size);
        cluster.normal_half_size += 1e-3;
        writes = false;
        next = 0;
        visit_all(cluster_index);

        uint first = atomicAdd(counters.pairs, next);
        uint end = first + next;
        if (first <= end && end <= room.capacity) {
            cluster = exact;
            writes = true;
            next = first;
            visit_all(cluster_index);
            list = PairList(first, next - group_count, next, exact.split);
            for (uint spare = next; spare < end; spare++) {
                new_pairs[spare] = Pair(NO_LIGHT_INDEX, thread, uvec2(0));
            }
        } else {
            atomicMax(counters.most_pairs, end);
        }
    }
    pair_lists[thread] = list;
}
