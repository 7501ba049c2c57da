#version 460
// Counts the lights whose range touches the view, for the statistics.

#include "counters.glsl"
#include "dispatch.glsl"
#include "lights/kinds.glsl"
#include "frame.glsl"
#include "lights/light_fetch.glsl"

struct Run {
    uint first;
    uint count;
};
PUSH_CONSTANTS(Run, run);

void main() {
    uint in_view = 0;
    for (uint i = 32 * thread; i < min(32 * (thread + 1), run.count); i++) {
        Light light = fetch_light(run.first + i);
        LightBounds bounds = light_bounds(local_kind(light), light);
        float outside = 0.0;
        for (int plane = 0; plane < 6; plane++) {
            outside = max(outside, -dot(frame.view_planes[plane], vec4(bounds.position, 1.0)));
        }
        in_view += uint(is_in_range(bounds.inverse_range_squared, outside * outside));
    }
    if (in_view > 0) {
        atomicAdd(counters.lights_in_view, in_view);
    }
}
