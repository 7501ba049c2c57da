#version 460
// Adds one batch's light to the sum of those before it, sample by sample. Not every device can blend into
// 32-bit floats, and 16 bits are too few for a sum of thousands.

#include "batch.glsl"
#include "dispatch.glsl"
#include "features.glsl"
#include "frame.glsl"
#include "source_image.glsl"

NO_PUSH_CONSTANTS;
uniform SourceImage light_batch;
layout(rgba32f) uniform image2DArray light_sum;  // one layer for each sample

void main() {
    if (is_idle) {
        return;
    }
    ivec2 pixel = ivec2(thread % frame.size.x, thread / frame.size.x);
    for (int i = 0; i < SAMPLES; i++) {
        vec4 value = texelFetch(light_batch, pixel, i);
        // Light adds up, but every batch has the same alpha.
        vec4 added = vec4(value.rgb, OUTPUT == OUTPUT_RADIANCE ? 0.0 : value.a);
        imageStore(light_sum, ivec3(pixel, i), batch.index == 0 ? value : added + imageLoad(light_sum, ivec3(pixel, i)));
    }
}
