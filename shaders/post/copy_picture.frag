#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma vertex post/full_screen.vert
#pragma choice condition ALWAYS IF_WHOLE
// Copies a band into the picture, or the picture into the window. A band whose budget overflowed leaves the
// last whole one in its place, so the host need not wait to find out.

#include "table.glsl"

struct CopyPlace {
    uint first_row;
};
layout(push_constant) uniform PushBlock { CopyPlace place; };
uniform texture2D source;
TABLE(uint, counters)  // `overflow` is the first

layout(location = 0) out vec4 result;

void main() {
#ifdef IF_WHOLE
    if (read_counters(0) != 0) {
        discard;
    }
#endif
    result = texelFetch(source, min(ivec2(gl_FragCoord.xy) - ivec2(0, place.first_row), textureSize(source, 0) - 1), 0);
}
