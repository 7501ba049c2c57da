#version 460
#pragma choice method SHRINK BLUR ROUGHEN MIX
// Makes one level of the environment from others. Every texel that matters is added, with a positive weight, so
// a small sun gives neither speckles nor rings; and the weights add up to 1, so no energy is made or lost.

#include "dispatch.glsl"
#include "environment/levels.glsl"
#include "bsdf/microfacet.glsl"

struct FilterStep {
    vec4 weights[2];  // MIX: of the source and the seven levels after it
    uint source;
    uint target;
    float width;  // BLUR: the standard deviation in radians; ROUGHEN: alpha
};
PUSH_CONSTANTS(FilterStep, step);
writeonly buffer Filtered { uvec2 filtered[]; };

// The mean of what the texel covers; of at least one texel's worth, which enlarges a small map smoothly.
vec3 shrunk(uvec3 source, vec2 uv, vec2 texel_size) {
    vec2 size = vec2(source.yz);
    vec2 reach = 0.5 * max(texel_size * size, 1.0);
    vec2 low = uv * size - reach, high = uv * size + reach;
    vec4 sum = vec4(0.0);
    for (float y = max(floor(low.y), 0.0); y < min(high.y, size.y); y++) {
        float height = (min(y + 1.0, high.y) - max(y, low.y)) * sin(PI * (y + 0.5) / size.y);
        for (float x = floor(low.x); x < high.x; x++) {
            vec3 radiance = fetch_radiance(source.x + uint(y) * source.y + uint(x + size.x) % source.y);
            sum += height * (min(x + 1.0, high.x) - max(x, low.x)) * vec4(radiance, 1.0);
        }
    }
    return sum.rgb / sum.a;
}

float kernel(float chord_squared) {
#ifdef BLUR
    return exp(-0.5 * chord_squared / (step.width * step.width));
#else
    return ggx(step.width * step.width, 0.25 * chord_squared) * max(1.0 - 0.5 * chord_squared, 0.0);
#endif
}

// Over the texels within `reach` radians. The source's width is a power of two.
vec3 convolved(uvec3 source, vec2 uv, float reach) {
    vec2 size = vec2(source.yz);
    vec4 sum = vec4(0.0);
    for (float y = max(floor((uv.y - reach / PI) * size.y), 0.0); y < min(uv.y + reach / PI, 1.0) * size.y; y++) {
        float v = (y + 0.5) / size.y;
        float down = 2.0 * sin(0.5 * PI * (v - uv.y));
        float radii = sin(PI * v) * sin(PI * uv.y);
        float across = sqrt(max(reach * reach - down * down, 0.0) / (4.0 * radii));
        float columns = min(ceil(size.x * asin(min(across, 1.0)) / PI), 0.5 * size.x);
        float first = floor(uv.x * size.x + 0.5) - columns;
        vec4 row = vec4(0.0);
        for (float x = first; x < first + 2.0 * columns; x++) {
            float aside = 2.0 * sin(PI * ((x + 0.5) / size.x - uv.x));
            vec3 radiance = fetch_radiance(source.x + uint(y) * source.y + (uint(x + size.x) & (source.y - 1)));
            row += kernel(down * down + radii * aside * aside) * vec4(radiance, 1.0);
        }
        sum += sin(PI * v) * row;
    }
    return sum.rgb / sum.a;
}

void main() {
    if (is_idle) {
        return;
    }
    uvec3 target = fetch_level(step.target);
    vec2 uv = (vec2(thread % target.y, thread / target.y) + 0.5) / vec2(target.yz);
#if defined(SHRINK)
    vec3 color = shrunk(fetch_level(step.source), uv, 1.0 / vec2(target.yz));
#elif defined(BLUR)
    vec3 color = convolved(fetch_level(step.source), uv, 3.5 * step.width);
#elif defined(ROUGHEN)
    vec3 color = convolved(fetch_level(step.source), uv, 0.5 * PI);
#else
    vec3 color = vec3(0.0);
    for (uint i = 0; i < 8; i++) {
        color += step.weights[i / 4][i % 4] * sample_level(fetch_level(step.source + i), uv);
    }
#endif
    filtered[target.x + thread] = pack_radiance(color);
}
