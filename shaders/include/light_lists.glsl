// Writing light lists. Sorted lights form leaves of 32, and 32 leaves form a branch. A list entry
// names a leaf by its first light, with one bit for each of its lights.
//
// A list that finds no room is never cut short: its cluster uses the list of the coarser cluster that
// holds it, and in the end the list of all lights, which is at the start of the buffer.

const uint FAN_OUT = 32;
const uint MOST_LARGE_REQUESTS = 4000;  // of up to 2^18 entries each

layout(set = 0, binding = 2) buffer Entries { uvec2 entries[]; };
layout(set = 0, binding = 3) writeonly buffer Lists { ClusterList lists[]; };
layout(set = 0, binding = 4) buffer Counters { FrameCounters counters; };
layout(set = 0, binding = 5) uniform textureBuffer clusters;
layout(set = 0, binding = 6) uniform textureBuffer leaf_boxes;

// `ListLevel` in Rust.
struct ListLevel {
    uvec2 tiles;
    uvec2 parent_tiles;
    uint first_light;
    uint light_count;
    uint capacity;         // of `entries`
    uint large_request;    // the most that every cluster can ask for without overflowing the counter
    uint long_list;        // longer ones are reported
    uint drops_lights_behind;
};
layout(push_constant) uniform ListLevelBlock { ListLevel level_block; };
ListLevel level = level_block;

uint leaf_count() {
    return (level.light_count + FAN_OUT - 1) / FAN_OUT;
}

// Finds room for `count` entries.
bool reserve(uint count, out uint first) {
    first = 0;
    if (count == 0 || (count > level.large_request && atomicAdd(counters.large_requests, 1) >= MOST_LARGE_REQUESTS)) {
        return count == 0;
    }
    first = leaf_count() + atomicAdd(counters.entries_wanted, count);
    return first + count <= level.capacity;
}

// Whether any light of a leaf or a branch may reach the cluster. A box holds the positions of its
// lights, and their longest range.
bool box_may_reach(textureBuffer boxes, uint index, Cluster cluster) {
    vec4 low = texelFetch(boxes, int(2 * index));
    vec4 high = texelFetch(boxes, int(2 * index + 1));
    return gap_squared(cluster, low.xyz, high.xyz) * low.w < 1.0;
}
