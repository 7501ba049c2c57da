#version 460
// Lists the leaves that may reach each of the coarsest clusters. One workgroup works on one cluster.

SHARED uint THREADS_PER_CLUSTER = 32;
#define WORKGROUP_SIZE THREADS_PER_CLUSTER
#include "lights/light_lists.glsl"
#include "two_rounds.glsl"

TABLE(vec4, branch_boxes)

shared uint leaves_before[gl_WorkGroupSize.x];
shared uint list_first;
shared uint list_count;
shared uint is_listed;

// The leaves of a branch that may reach the cluster, one bit each.
uint reaching_leaves(uint branch, Cluster cluster) {
    uint leaves = 0;
    bool may_reach = box_may_reach(read_branch_boxes(2 * branch), read_branch_boxes(2 * branch + 1), cluster);
    uint count = may_reach ? min(leaf_count() - FAN_OUT * branch, FAN_OUT) : 0;
    for (uint i = 0; i < count; i++) {
        leaves |= uint(leaf_may_reach(FAN_OUT * branch + i, cluster)) << i;
    }
    return leaves;
}

// Where this lane's `count` entries go. All lanes call it together.
uint reserve_share(uint count) {
    uint lane = gl_LocalInvocationID.x;
    leaves_before[lane] = count;
    barrier();
    if (lane == 0) {
        uint total = 0;
        for (uint i = 0; i < gl_WorkGroupSize.x; i++) {
            uint count = leaves_before[i];
            leaves_before[i] = total;
            total += count;
        }
        uint first;
        is_listed = uint(reserve(total, first));
        list_count = total;
        list_first = first;
    }
    barrier();
    return list_first + leaves_before[lane];
}

void main() {
    uint index = thread / WORKGROUP_SIZE;
    uint lane = gl_LocalInvocationID.x;
    Cluster cluster = fetch_cluster(index);
    uint branch_count = is_empty(cluster) ? 0 : (leaf_count() + FAN_OUT - 1) / FAN_OUT;

    // The first round counts, and the second writes.
    uint next = 0;
    uint end = 0;
    FOR_TWO_ROUNDS(round, level.light_count) {
        for (uint branch = lane; branch < branch_count; branch += gl_WorkGroupSize.x) {
            uint leaves = reaching_leaves(branch, cluster);
            uint entry = next;
            next += bitCount(leaves);
            for (; entry < min(next, end); entry++, leaves &= leaves - 1) {
                uint lights_before = FAN_OUT * (FAN_OUT * branch + findLSB(leaves));
                uint count = min(level.light_count - lights_before, FAN_OUT);
                entries[entry] = uvec2(level.first_light + lights_before, ~0u >> (FAN_OUT - count));
            }
        }
        if (round == 0) {
            uint found = next;
            next = reserve_share(found);
            end = next + (is_listed != 0 ? found : 0);
            branch_count = end > next ? branch_count : 0;
        }
    }
    barrier();
    // Should the rounds differ all the same, the cluster takes the list of all lights.
    if (next != end) {
        atomicAnd(is_listed, 0);
    }
    barrier();
    if (lane == 0) {
        bool is_own = is_listed != 0;
        lists[index] = ClusterList(is_own ? list_first : 0, is_own ? list_count : leaf_count(), cluster.split, index);
    }
}
