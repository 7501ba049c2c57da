#version 460
#pragma choice level LEAVES BRANCHES
// Puts a box around every 32 sorted lights (the LEAVES variant), or around every 32 such boxes.

#include "dispatch.glsl"
#include "features.glsl"
#include "table.glsl"

struct LightBox {
    vec3 low;
    float inverse_range_squared;  // of its longest range
    vec3 high;
    float unused;
};

TABLE(vec4, children)
writeonly buffer Boxes { LightBox boxes[]; };
#ifdef LEAVES
writeonly buffer Entries { uvec2 entries[]; };
const uint STRIDE = TEXELS_PER_LIGHT;
const uint HIGH_CORNER = 0;
#else
const uint STRIDE = 2;
const uint HIGH_CORNER = 1;
#endif

struct Run {
    uint first;
    uint count;
};
PUSH_CONSTANTS(Run, run);

void main() {
    uint box = thread;
    if (is_idle) {
        return;
    }
    uint first = run.first + 32 * box;
    uint count = min(run.count - 32 * box, 32);
    vec4 low = vec4(3e38);
    vec3 high = vec3(-3e38);
    for (uint child = first; child < first + count; child++) {
        low = min(low, read_children(STRIDE * child));
        high = max(high, read_children(STRIDE * child + HIGH_CORNER).xyz);
    }
    boxes[box] = LightBox(low.xyz, low.w, high, 0.0);
#ifdef LEAVES
    // The list of all lights.
    entries[box] = uvec2(first, ~0u >> (32 - count));
#endif
}
