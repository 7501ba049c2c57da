#version 460
#pragma vertex post/full_screen.vert
// Puts a band's light, as the mean of its samples, into the base of the bloom pyramid.

#include "post/display.glsl"
#include "source_image.glsl"

struct BloomSource {
    uint first_row;  // of the picture, in `light`
};
layout(push_constant) uniform PushBlock { BloomSource source; };
uniform SourceImage light;

layout(location = 0) out vec4 result;

void main() {
    result = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        result += bounded(texelFetch(light, ivec2(gl_FragCoord.xy) - ivec2(0, source.first_row), i)) / float(SAMPLES);
    }
    // One value that is no number would spread over the whole picture.
    result = any(isnan(result)) ? vec4(0.0) : result;
}
