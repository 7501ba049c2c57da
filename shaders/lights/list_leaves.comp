#version 460
// Lists the leaves that may reach each of the coarsest clusters. One workgroup works on one cluster.

SHARED uint THREADS_PER_CLUSTER = 32;
#define WORKGROUP_SIZE THREADS_PER_CLUSTER
#define UNEVEN_WORK
#include "lights/light_lists.glsl"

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

void main() {
    uint index = thread / WORKGROUP_SIZE;
    uint lane = gl_LocalInvocationID.x;
    Cluster cluster = fetch_cluster(index);
    uint branch_count = is_empty(cluster) ? 0 : (leaf_count() + FAN_OUT - 1) / FAN_OUT;

    uint found = 0;
    for (uint branch = lane; branch < branch_count; branch += gl_WorkGroupSize.x) {
        found += bitCount(reaching_leaves(branch, cluster));
    }
    leaves_before[lane] = found;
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

    uint next = list_first + leaves_before[lane];
    uint end = is_listed != 0 ? next + found : next;
    barrier();
    for (uint branch = lane; branch < branch_count && found > 0 && next <= end; branch += gl_WorkGroupSize.x) {
        for (uint leaves = reaching_leaves(branch, cluster); leaves != 0; leaves &= leaves - 1) {
            uint lights_before = FAN_OUT * (FAN_OUT * branch + findLSB(leaves));
            uint count = min(level.light_count - lights_before, FAN_OUT);
            if (next++ < end) {
                entries[next - 1] = uvec2(level.first_light + lights_before, ~0u >> (FAN_OUT - count));
            }
        }
    }
    // Should a compiler round the two rounds differently, the cluster takes the list of all lights.
    if (next != end) {
        atomicAnd(is_listed, 0);
    }
    barrier();
    if (lane == 0) {
        bool is_own = is_listed != 0;
        lists[index] = ClusterList(is_own ? list_first : 0, is_own ? list_count : leaf_count(), cluster.split, index);
    }
}
