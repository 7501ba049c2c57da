#version 460
#pragma vertex post/full_screen.vert
// Turns the light that white matte surfaces return into lux, or into its false colour.

#include "post/display.glsl"
#include "post/lux_colors.glsl"
#include "source_image.glsl"

struct LuxMeter {
    vec3 weights;  // from a stored colour to lux
    float empty_alpha;
    uint first_light_row;  // of the band, in `light`
};
layout(push_constant) uniform PushBlock { LuxMeter meter; };
uniform SourceImage light;

layout(location = 0) out vec4 result;

void main() {
    ivec2 texel = min(ivec2(gl_FragCoord.xy) + ivec2(0, meter.first_light_row), SOURCE_SIZE(light) - 1);
    vec2 sum = vec2(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        vec4 value = texelFetch(light, texel, i);
        sum += vec2(dot(value.rgb, meter.weights), value.a) / float(SAMPLES);
    }
    // The mean over the surfaces in the pixel, and the share of it that they cover.
    float lux = sum.x / max(sum.y, 1e-6), covered = sum.y;
    vec3 shown = KEEPS_LIGHT ? vec3(lux) : lux_color(log2(max(lux / lux_scale.stops[0].w, 1.0)) / log2(10.0));
    // With no alpha to divide by, a reader of lux must not find them thinned at a silhouette.
    bool is_premultiplied = !KEEPS_LIGHT || meter.empty_alpha == 0.0;
    result = vec4(shown * (is_premultiplied ? covered : 1.0), max(covered, meter.empty_alpha));
}
