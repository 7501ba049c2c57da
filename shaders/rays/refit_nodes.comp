#version 460
// Gives one node of a deformed mesh's BVH its box, and a leaf its corners. No node waits for its children: it
// covers its run of leaves with as few boxes as it can.

#include "dispatch.glsl"
#include "rays/skinned_leaves.glsl"

struct RefitWindow {
    uint first_node;   // in `skinned_leaves`
    uint first_texel;  // that the binding shows
    uint texels;
};
PUSH_CONSTANTS(RefitWindow, window);

TABLE(vec4, long_run_boxes)
writeonly buffer Bvh { float bvh[]; };

// The fourth word of each texel is a link, which stays.
void store(uint texel, vec3 value) {
    bvh[4 * texel] = value.x;
    bvh[4 * texel + 1] = value.y;
    bvh[4 * texel + 2] = value.z;
}

void main() {
    if (is_idle) {
        return;
    }
    uvec4 node = read_skinned_leaves(window.first_node + thread);
    uint place = node.x - window.first_texel;
    if (place >= window.texels) {
        return;
    }
    Box box = NO_BOX;
    for (uint leaf = node.y; leaf < node.z;) {
        if (leaf % (RUN * RUN) == 0 && leaf + RUN * RUN <= node.z) {
            uint run = leaf / (RUN * RUN);
            box = united(box, Box(read_long_run_boxes(2 * run).xyz, read_long_run_boxes(2 * run + 1).xyz));
            leaf += RUN * RUN;
        } else if (leaf % RUN == 0 && leaf + RUN <= node.z) {
            box = united(box, box_of_run(leaf / RUN));
            leaf += RUN;
        } else {
            box = united(box, box_of_leaf(leaf));
            leaf++;
        }
    }
    // As `write_bvh` on the host.
    vec3 center = 0.5 * box.low + 0.5 * box.high;
    store(place, center);
    store(place + 1, max(box.high - center, center - box.low) + 3e-7 * max(abs(box.low), abs(box.high)));
    if (node.z - node.y == 1) {
        mat3 corners = corners_of(node.y);
        for (uint corner = 0; corner < 3; corner++) {
            store(place + 2 + corner, corners[corner]);
        }
    }
}
