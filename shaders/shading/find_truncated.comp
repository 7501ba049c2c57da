#version 460
// Looks for fragments whose loops a software device truncated; see software.glsl.

#include "counters.glsl"
#include "dispatch.glsl"
#include "frame.glsl"
#include "software.glsl"
#include "source_image.glsl"

NO_PUSH_CONSTANTS;
uniform SourceImage light;

void main() {
    float least_green = 0.0;
    for (int i = 0; i < SAMPLES && !is_idle; i++) {
        least_green = min(least_green, texelFetch(light, ivec2(thread % frame.size.x, thread / frame.size.x), i).g);
    }
    // A transparent surface in front dims the mark as it does the light that was lost.
    if (least_green < 1e-3 * TRUNCATED) {
        counters.batch_was_truncated = 1;
        counters.overflow = 1;
    }
}
