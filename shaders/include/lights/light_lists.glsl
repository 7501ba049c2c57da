// Writing light lists. Sorted lights form leaves of 32, and 32 leaves form a branch. A list entry
// names a leaf by its first light, with one bit for each of its lights.
//
// A list that finds no room is never cut short: its cluster uses the list of the coarser cluster that
// holds it, and in the end the list of all lights, which is at the start of the buffer.

#include "counters.glsl"
#include "dispatch.glsl"
#include "lights/fade.glsl"
#include "lights/cluster.glsl"

SHARED uint FAN_OUT = 32;  // lights in a leaf, and leaves in a branch
const uint MOST_LARGE_REQUESTS = 4000;  // of up to 2^18 entries each

coherent buffer Entries { uvec2 entries[]; };
writeonly buffer Lists { ClusterList lists[]; };
TABLE(vec4, leaf_boxes)

struct ListLevel {
    uvec2 tiles;
    uvec2 parent_tiles;
    uint first_light;
    uint light_count;
    uint capacity;         // of `entries`
    uint large_request;    // the most that every cluster can ask for without overflowing the counter
    uint keeps_lights_behind;
    uint has_own_lightcuts;
    uint is_finest;  // its parent's list was narrowed by lights, and its own is shaded
};
PUSH_CONSTANTS(ListLevel, level);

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
bool box_may_reach(vec4 low, vec4 high, Cluster cluster) {
    return is_in_range(low.w, gap_squared(cluster, low.xyz, high.xyz));
}

bool leaf_may_reach(uint leaf, Cluster cluster) {
    return box_may_reach(read_leaf_boxes(2 * leaf), read_leaf_boxes(2 * leaf + 1), cluster);
}
