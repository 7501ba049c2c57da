#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma variant MULTISAMPLED
// Turns added-up light into pixel values, or counts of lights into the heat view, sample by sample.

#include "features.glsl"
#include "display.glsl"
#include "source_image.glsl"

layout(set = 0, binding = 0) uniform SourceImage source;
layout(location = 0) out vec4 result;

// `HEAT_SCALE` in Rust: colours, each with the count that it stands for.
const int STOPS = 8;
layout(push_constant) uniform Heat { vec4 stops[STOPS]; } heat;

vec3 heat_color(float count) {
    vec3 color = mix(heat.stops[0].rgb, heat.stops[1].rgb, min(count, 1.0));
    for (int i = 2; i < STOPS; i++) {
        float along = log2(max(count, 1.0) / heat.stops[i - 1].w) / log2(heat.stops[i].w / heat.stops[i - 1].w);
        color = mix(color, heat.stops[i].rgb, clamp(along, 0.0, 1.0));
    }
    return color;
}

void main() {
    vec4 value = texelFetch(source, ivec2(gl_FragCoord.xy), THIS_SAMPLE);
    if (OUTPUT == OUTPUT_COUNTS) {
        result = vec4(value.g > 0.0 ? heat_color(value.r) : vec3(0.0), 1.0);
    } else {
        result = vec4(display(value.rgb), 1.0);
    }
}
