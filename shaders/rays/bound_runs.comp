#version 460
#pragma choice items LEAVES RUNS
// Finds the box around each run of deformed triangles, or around each long run.

#include "dispatch.glsl"
#include "rays/skinned_leaves.glsl"

NO_PUSH_CONSTANTS;
writeonly buffer Boxes { vec4 new_boxes[]; };

void main() {
    if (is_idle) {
        return;
    }
    Box box = NO_BOX;
    for (uint item = thread * RUN; item < (thread + 1) * RUN; item++) {
#ifdef LEAVES
        box = united(box, box_of_leaf(item));
#else
        box = united(box, box_of_run(item));
#endif
    }
    new_boxes[2 * thread] = vec4(box.low, 0.0);
    new_boxes[2 * thread + 1] = vec4(box.high, 0.0);
}
