#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma vertex post/full_screen.vert
#pragma choice before FIRST LATER
// The running mean of a picture's samples, with one more. It goes to a new image, so a sample can be drawn again.

#include "post/display.glsl"

struct NewSample {
    uint first_row;  // of the band
    float weight;
};
layout(push_constant) uniform PushBlock { NewSample new_sample; };
uniform texture2D light;
uniform texture2D earlier_mean;

layout(location = 0) out vec4 mean;

void main() {
    mean = bounded(texelFetch(light, ivec2(gl_FragCoord.xy) - ivec2(0, new_sample.first_row), 0));
#ifdef LATER
    vec4 earlier = texelFetch(earlier_mean, ivec2(gl_FragCoord.xy), 0);
    mean = earlier + (mean - earlier) * new_sample.weight;
#endif
}
