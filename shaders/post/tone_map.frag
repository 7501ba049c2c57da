#version 460
#pragma vertex post/full_screen.vert
#pragma choice bloom SHARP GLOWING
// Turns each sample of the HDR image into a pixel value, and then averages them, so that bright edges stay smooth.

#include "math.glsl"
#include "post/display.glsl"
#include "source_image.glsl"

struct ToneMapping {
    vec2 picture_size;
    float bloom;
    uint first_row;        // of the band, in the picture
    uint first_light_row;  // and in `light`
};
layout(push_constant) uniform PushBlock { ToneMapping mapping; };
uniform SourceImage light;
uniform sampler2D glow;

layout(location = 0) out vec4 result;

// Alpha is premultiplied on both sides.
vec4 displayed(vec4 value) {
    float alpha = clamp(value.a, 1e-6, 1.0);
    return vec4(display(value.rgb / alpha) * alpha, value.a);
}

// Jimenez's interleaved gradient noise, within half a level, so that a value on a level stays there.
float dither(vec2 pixel) {
    return 0.99 * (fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715)))) - 0.5) / 255.0;
}

void main() {
    ivec2 texel = min(ivec2(gl_FragCoord.xy) + ivec2(0, mapping.first_light_row), SOURCE_SIZE(light) - 1);
    vec2 pixel = gl_FragCoord.xy + vec2(0.0, mapping.first_row);
#ifdef GLOWING
    vec4 spread = mapping.bloom * textureLod(glow, pixel / mapping.picture_size, 0.0);
    float kept = 1.0 - mapping.bloom;
#else
    vec4 spread = vec4(0.0);
    float kept = 1.0;
#endif
    result = vec4(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        vec4 value = kept * bounded(texelFetch(light, texel, i)) + spread;
        // A lamp's glow has far more light than alpha, and would not show over a clear background.
        value.a = HAS_LAMPS ? max(value.a, min(largest(spread.rgb), 1.0)) : value.a;
        result += displayed(value) / float(SAMPLES);
    }
    if (TONE_MAP == TONE_MAP_AGX && !KEEPS_LIGHT) {
        result.rgb += dither(pixel) * result.a;
    }
}
