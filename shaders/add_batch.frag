#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma variant MULTISAMPLED
// Blending adds one batch's light to the sum of those before it, sample by sample.

#include "source_image.glsl"

layout(set = 0, binding = 0) uniform SourceImage batch;
layout(location = 0) out vec4 result;

void main() {
    result = texelFetch(batch, ivec2(gl_FragCoord.xy), THIS_SAMPLE);
}
