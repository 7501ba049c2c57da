#version 460
#pragma choice method RESAMPLE MIX SUM
// Fills one level of a cube map. Every texel that matters is added, with a positive weight, so a small sun gives
// neither speckles nor rings; and the weights add up to 1, so no energy is made or lost.

#include "bsdf/microfacet.glsl"
#include "dispatch.glsl"
#include "environment/picture.glsl"
#include "table.glsl"

// The largest 16-bit float.
const float MOST_STORED = 65504.0;

struct FilterStep {
    vec4 weights[2];  // MIX: of each Gaussian blur
    uvec4 widths[2];
    vec2 tiles;  // RESAMPLE
    float picture_scale;
    float alpha;  // SUM
    uint patch_count;
    float scale;  // the radiance of a stored 1
};
PUSH_CONSTANTS(FilterStep, step);
layout(rgba16f) writeonly uniform image2DArray faces;
TABLE(vec4, blurs)
TABLE(vec4, patches)  // for each, its mean direction; then its radiance and 1, times its solid angle

// The point of the cube at `st`, from -1 to 1, on a face; see "Cube Map Face Selection" in Vulkan's specification.
vec3 on_cube(uint face, vec2 st) {
    float side = face % 2 == 0 ? 1.0 : -1.0;
    return face < 2 ? vec3(side, -st.y, -side * st.x) : face < 4 ? vec3(st.x, side, side * st.y) : vec3(side * st.x, -st.y, side);
}

// Linearly along one row of a blur. A row beyond a pole is the one on its other side.
vec3 along_row(uint first, int width, float x, int y) {
    int row = clamp(y, 0, width / 2 - 1);
    int left = int(floor(x)) + (row == y ? 0 : width / 2);
    uint start = first + uint(row * width);
    uvec2 columns = uvec2((left + ivec2(0, 1)) & (width - 1));
    return mix(read_blurs(start + columns.x).rgb, read_blurs(start + columns.y).rgb, fract(x));
}

vec3 mixed(vec3 direction) {
    vec2 uv = equirect_uv(direction);
    vec3 sum = vec3(0.0);
    uint first = 0;
    for (uint i = 0; i < 8; i++) {
        int width = int(step.widths[i / 4][i % 4]);
        vec2 at = uv * vec2(width, width / 2) - 0.5;
        int y = int(floor(at.y));
        vec3 blur = mix(along_row(first, width, at.x, y), along_row(first, width, at.x, y + 1), fract(at.y));
        sum += step.weights[i / 4][i % 4] * blur;
        first += uint(width * width / 2);
    }
    return sum;
}

// GGX's lobe with N, V and R the same (Karis, "Real Shading in Unreal Engine 4"). For an alpha of 1 it is the cosine.
vec3 summed(vec3 direction) {
    vec4 sum = vec4(0.0);
    for (uint i = 0; i < step.patch_count; i++) {
        float cosine = max(dot(direction, read_patches(2 * i).xyz), 0.0);
        sum += cosine * ggx(step.alpha * step.alpha, 0.5 - 0.5 * cosine) * read_patches(2 * i + 1);
    }
    return sum.rgb / sum.a;
}

void main() {
    if (is_idle) {
        return;
    }
    uint side = uint(imageSize(faces).x);
    uint row = thread / side;
    uvec3 texel = uvec3(thread % side, row % side, row / side);
    vec3 point = on_cube(texel.z, (2.0 * vec2(texel.xy) + 1.0) / float(side) - 1.0);
    float nearness = inversesqrt(dot(point, point));
#if defined(RESAMPLE)
    // A square of the texel's solid angle.
    vec2 extent = vec2(2.0 / float(side) * nearness * sqrt(nearness));
    vec3 radiance = step.picture_scale * picture_towards(step.tiles, point * nearness, extent);
#elif defined(MIX)
    vec3 radiance = mixed(point);
#else
    vec3 radiance = summed(point * nearness);
#endif
    imageStore(faces, ivec3(texel), vec4(min(radiance / step.scale, MOST_STORED), 1.0));
}
