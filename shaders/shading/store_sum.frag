#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma vertex post/full_screen.vert
// Puts one sample of the sum of the batches into the HDR image. A mask picks it, since not every device shades by sample.

#include "post/display.glsl"

struct StoredSample {
    vec4 scale;
    uint index;
};
layout(push_constant) uniform PushBlock { StoredSample stored; };
uniform texture2DArray light_sum;

layout(location = 0) out vec4 result;

void main() {
    result = min(stored.scale * texelFetch(light_sum, ivec3(gl_FragCoord.xy, stored.index), 0), BRIGHTEST);
    gl_SampleMask[0] = 1 << stored.index;
}
