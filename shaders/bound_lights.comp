#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma variant LEAVES
// Puts a box around every 32 sorted lights (the LEAVES variant), or around every 32 such boxes.

#include "light.glsl"

layout(local_size_x = 64) in;

struct LightBox {
    vec3 low;
    float inverse_range_squared;  // of its longest range
    vec3 high;
    float unused;
};

layout(set = 0, binding = 0) uniform textureBuffer children;
layout(set = 0, binding = 1) writeonly buffer Boxes { LightBox boxes[]; };
#ifdef LEAVES
layout(set = 0, binding = 2) writeonly buffer Entries { uvec2 entries[]; };
const int STRIDE = TEXELS_PER_LIGHT;
const int HIGH_CORNER = 0;
#else
const int STRIDE = 2;
const int HIGH_CORNER = 1;
#endif

// `Run` in Rust.
struct Run {
    uint first;
    uint count;
};
layout(push_constant) uniform RunBlock { Run run_block; };
Run run = run_block;

void main() {
    uint box = gl_GlobalInvocationID.x;
    if (32 * box >= run.count) {
        return;
    }
    uint first = run.first + 32 * box;
    uint count = min(run.count - 32 * box, 32);
    vec4 low = vec4(3e38);
    vec3 high = vec3(-3e38);
    for (int child = int(first); child < int(first + count); child++) {
        low = min(low, texelFetch(children, STRIDE * child));
        high = max(high, texelFetch(children, STRIDE * child + HIGH_CORNER).xyz);
    }
    boxes[box] = LightBox(low.xyz, low.w, high, 0.0);
#ifdef LEAVES
    // The list of all lights.
    entries[box] = uvec2(first, ~0u >> (32 - count));
#endif
}
