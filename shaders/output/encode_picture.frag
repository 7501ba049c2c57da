#version 460
#pragma vertex output/full_screen.vert
#pragma choice source ONE_BATCH SUM
// Turns added-up light into pixel values, or counts into a heat view, sample by sample, and averages those.

#include "display.glsl"
#include "source_image.glsl"

const int STOPS = 8;
struct Encoding {
    vec4 stops[STOPS];  // colours, each with the count that it stands for
    vec4 counted;       // picks the count from a pixel
    float inverse_scale;
    uint samples;
    float empty_alpha;
};
uniform EncodingBlock { Encoding encoding; };

#ifdef SUM
uniform texture2DArray light_sum;
#define FETCH(pixel, index) texelFetch(light_sum, ivec3(pixel, index), 0)
#define COUNT int(encoding.samples)
#else
uniform SourceImage light_batch;
#define FETCH(pixel, index) texelFetch(light_batch, pixel, index)
#define COUNT SAMPLES
#endif

layout(location = 0) out vec4 result;

vec3 heat_color(float count) {
    vec3 color = mix(encoding.stops[0].rgb, encoding.stops[1].rgb, min(count, 1.0));
    for (int i = 2; i < STOPS; i++) {
        float along = log2(max(count, 1.0) / encoding.stops[i - 1].w) / log2(encoding.stops[i].w / encoding.stops[i - 1].w);
        color = mix(color, encoding.stops[i].rgb, clamp(along, 0.0, 1.0));
    }
    return color;
}

// With premultiplied alpha.
vec4 encoded(vec4 value) {
    if (OUTPUT >= OUTPUT_LIGHT_COUNTS) {
        return value.g > 0.0 ? vec4(heat_color(dot(value, encoding.counted) * encoding.inverse_scale), 1.0) : vec4(0.0, 0.0, 0.0, encoding.empty_alpha);
    }
    float alpha = clamp(value.a, 1e-6, 1.0);
    return vec4(display(value.rgb * (encoding.inverse_scale / alpha)) * alpha, value.a);
}

void main() {
    vec4 sum = vec4(0.0);
    for (int i = 0; i < COUNT; i++) {
        sum += encoded(FETCH(ivec2(gl_FragCoord.xy), i));
    }
    result = sum / float(COUNT);
}
