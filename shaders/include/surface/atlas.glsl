// Every texture with its mip levels in one table, filtered by hand: not every device can choose among textures in a
// shader. `atlas.rs` lays it out.

#include "table.glsl"
#include "texels.glsl"

TABLE(uint, atlas)

// Beside the bits of texels.glsl.
SHARED uint DECODES_SRGB = 32;

struct AtlasTexture {
    uint first;  // from here on is where each level starts
    uvec2 size;
    uint sampling;
};

vec4 atlas_texel(uint index, uint sampling) {
    vec4 stored = unpackUnorm4x8(read_atlas(index));
    vec3 curved = pow((stored.rgb + 0.055) / 1.055, vec3(2.4));
    vec3 decoded = mix(curved, stored.rgb / 12.92, lessThan(stored.rgb, vec3(0.04045)));
    return (sampling & DECODES_SRGB) != 0 ? vec4(decoded, stored.a) : stored;
}

vec4 sample_level(AtlasTexture image, uint level, vec2 uv) {
    uvec2 size = max(image.size >> level, 1);
    uint first = read_atlas(image.first + level);
    Footprint footprint = footprint_at(uv, size, image.sampling);
#define ATLAS_TEXEL(column, row) atlas_texel(first + row * size.x + column, image.sampling)
    return FILTERED(ATLAS_TEXEL, footprint);
}

// The mean over an ellipse with these axes, as a sampler takes it: up to `most_taps` trilinear taps along the longer one.
vec4 sample_atlas(AtlasTexture image, vec2 uv, mat2 axes, float most_taps) {
    vec2 lengths = vec2(length(axes[0] * vec2(image.size)), length(axes[1] * vec2(image.size)));
    float major = max(lengths.x, lengths.y);
    float minor = max(min(lengths.x, lengths.y), 1.0);
    float anisotropy = (image.sampling & FILTER_NEAREST) != 0 ? 1.0 : clamp(major / minor, 1.0, most_taps);
    float level = clamp(log2(max(major / anisotropy, 1.0)), 0.0, float(findMSB(max(image.size.x, image.size.y))));
    // The filter is for magnifying only.
    image.sampling &= level > 0.0 ? ~FILTER_NEAREST : ~0u;

    uint taps = uint(anisotropy + 0.5);
    uint levels = fract(level) > 0.0 ? 2 : 1;
    vec2 along = lengths.x > lengths.y ? axes[0] : axes[1];
    vec4 sum = vec4(0.0);
    // With its test last, lavapipe would give lanes that finish early one more tap; see light_loop.glsl.
    for (uint i = 0; i < taps * levels; i++) {
        bool is_coarser = i >= taps;
        float place = (float(is_coarser ? i - taps : i) + 0.5) / float(taps) - 0.5;
        float weight = is_coarser ? fract(level) : 1.0 - fract(level);
        sum += weight * sample_level(image, uint(level) + uint(is_coarser), uv + place * along);
    }
    return sum / float(taps);
}
