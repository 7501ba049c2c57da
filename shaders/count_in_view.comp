#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Counts the lights whose range touches the view, for the statistics.

#include "counters.glsl"
#include "features.glsl"
#include "frame.glsl"
#include "light_fetch.glsl"

layout(local_size_x = 64) in;
layout(set = 0, binding = 2) buffer Counters { FrameCounters counters; };

// `Run` in Rust.
struct Run {
    uint first;
    uint count;
};
layout(push_constant) uniform RunBlock { Run run_block; };
Run run = run_block;

void main() {
    uint in_view = 0;
    for (uint i = 32 * gl_GlobalInvocationID.x; i < min(32 * (gl_GlobalInvocationID.x + 1), run.count); i++) {
        Light light = fetch_light(run.first + i);
        float outside = 0.0;
        for (int plane = 0; plane < 6; plane++) {
            outside = max(outside, -dot(frame.view_planes[plane], vec4(light.position, 1.0)));
        }
        in_view += uint(outside * outside * light.inverse_range_squared < 1.0);
    }
    if (in_view > 0) {
        atomicAdd(counters.lights_in_view, in_view);
    }
}
