#version 460
// A Gaussian blur on the sphere, from one equirectangular picture in the table to another.

#include "dispatch.glsl"
#include "environment/equirect.glsl"
#include "table.glsl"

struct BlurStep {
    uint source;        // its first texel
    uint source_width;  // a power of two, and twice its height
    uint target;
    uint target_width;
    float deviation;  // in radians
};
PUSH_CONSTANTS(BlurStep, step);
TABLE(vec4, blurs)  // radiance, and 1
writeonly buffer Blurred { vec4 blurred[]; };

// Over the texels within `reach` radians, each by its solid angle.
vec4 convolved(vec2 uv, float reach) {
    vec2 size = vec2(step.source_width, step.source_width / 2);
    float falloff = -0.5 / (step.deviation * step.deviation);
    vec4 sum = vec4(0.0);
    for (float y = max(floor((uv.y - reach / PI) * size.y), 0.0); y < min(uv.y + reach / PI, 1.0) * size.y; y++) {
        float v = (y + 0.5) / size.y;
        float down = 2.0 * sin(0.5 * PI * (v - uv.y));
        float radii = sin(PI * v) * sin(PI * uv.y);
        float across = sqrt(max(reach * reach - down * down, 0.0) / (4.0 * radii));
        float columns = min(ceil(size.x * asin(min(across, 1.0)) / PI), 0.5 * size.x);
        float first = floor(uv.x * size.x + 0.5) - columns;
        uint row_start = step.source + uint(y) * step.source_width;
        vec4 row = vec4(0.0);
        for (float x = first; x < first + 2.0 * columns; x++) {
            float aside = 2.0 * sin(PI * ((x + 0.5) / size.x - uv.x));
            float chord_squared = down * down + radii * aside * aside;
            row += exp(falloff * chord_squared) * read_blurs(row_start + (uint(x + size.x) & (step.source_width - 1)));
        }
        sum += sin(PI * v) * row;
    }
    return sum / sum.a;
}

void main() {
    if (is_idle) {
        return;
    }
    uint width = step.target_width;
    vec2 uv = (vec2(thread % width, thread / width) + 0.5) / vec2(width, width / 2);
    blurred[step.target + thread] = convolved(uv, 3.5 * step.deviation);
}
