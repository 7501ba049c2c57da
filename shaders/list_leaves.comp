#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Lists the leaves that may reach each of the coarsest clusters. One workgroup works on one cluster.

#include "cluster.glsl"
#include "counters.glsl"
#include "light_lists.glsl"

layout(local_size_x = 32) in;
layout(set = 0, binding = 7) uniform textureBuffer branch_boxes;

shared uint leaves_before[gl_WorkGroupSize.x];
shared uint list_first;
shared bool has_room;

// The leaves of a branch that may reach the cluster, one bit each.
uint reaching_leaves(uint branch, Cluster cluster) {
    uint leaves = 0;
    uint count = box_may_reach(branch_boxes, branch, cluster) ? min(leaf_count() - FAN_OUT * branch, FAN_OUT) : 0;
    for (uint i = 0; i < count; i++) {
        leaves |= uint(box_may_reach(leaf_boxes, FAN_OUT * branch + i, cluster)) << i;
    }
    return leaves;
}

void main() {
    uint index = cluster_index(gl_WorkGroupID.xy, gl_WorkGroupID.z, level.tiles);
    uint thread = gl_LocalInvocationID.x;
    Cluster cluster = fetch_cluster(clusters, index);
    uint branch_count = is_empty(cluster) ? 0 : (leaf_count() + FAN_OUT - 1) / FAN_OUT;

    uint found = 0;
    for (uint branch = thread; branch < branch_count; branch += gl_WorkGroupSize.x) {
        found += bitCount(reaching_leaves(branch, cluster));
    }
    leaves_before[thread] = found;
    barrier();

    if (thread == 0) {
        uint total = 0;
        for (uint i = 0; i < gl_WorkGroupSize.x; i++) {
            uint count = leaves_before[i];
            leaves_before[i] = total;
            total += count;
        }
        uint first;
        bool is_reserved = reserve(total, first);
        lists[index] = ClusterList(is_reserved ? first : 0, is_reserved ? total : leaf_count(), cluster.split, 0);
        list_first = first;
        has_room = is_reserved;
    }
    barrier();

    uint next = list_first + leaves_before[thread];
    uint end = has_room ? next + found : next;
    for (uint branch = thread; branch < branch_count && next < end; branch += gl_WorkGroupSize.x) {
        for (uint leaves = reaching_leaves(branch, cluster); leaves != 0; leaves &= leaves - 1) {
            uint lights_before = FAN_OUT * (FAN_OUT * branch + findLSB(leaves));
            uint count = min(level.light_count - lights_before, FAN_OUT);
            entries[next++] = uvec2(level.first_light + lights_before, ~0u >> (FAN_OUT - count));
        }
    }
}
