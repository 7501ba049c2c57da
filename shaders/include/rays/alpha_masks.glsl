// Whether a triangle with holes is solid at a point. `alpha_masks.rs` lays the table out: one table serves
// every material, since not every device can choose among textures in a shader.

#include "table.glsl"
#include "texels.glsl"

TABLE(uvec4, alpha_masks)

// In place of a least alpha: glass that ignores alpha is solid where either map says so.
const uint BY_EITHER_MAP = 0;

// A map is its first texel, its width and height, and its sampling. A texel holds 16 bytes of alpha.
float alpha_of_pixel(uvec4 map, uint x, uint y) {
    uint byte = y * map.y + x;
    uvec4 texel = read_alpha_masks(map.x + byte / 16);
    uvec2 words = (byte & 8) == 0 ? texel.xy : texel.zw;
    return float((((byte & 4) == 0 ? words.x : words.y) >> (8 * (byte & 3))) & 255);
}

float alpha_at(uvec4 map, vec2 uv) {
    Footprint footprint = footprint_at(uv, map.yz, map.w);
#define TABLED_ALPHA(x, y) alpha_of_pixel(map, x, y)
    return FILTERED(TABLED_ALPHA, footprint) / 255.0;
}

// An alpha mask is three texels: its first triangle and its least solid alpha, and its two maps. A triangle is
// four: each corner's coordinates in both maps, and the corners' own alphas.
bool is_solid(uint alpha_mask, uint triangle, vec3 weights) {
    uvec4 header = read_alpha_masks(alpha_mask);
    uint first = header.x + 4 * triangle;
    vec4 uv = weights.x * uintBitsToFloat(read_alpha_masks(first)) + weights.y * uintBitsToFloat(read_alpha_masks(first + 1))
        + weights.z * uintBitsToFloat(read_alpha_masks(first + 2));
    float alpha = dot(weights, uintBitsToFloat(read_alpha_masks(first + 3).xyz));
    vec2 mapped = vec2(alpha_at(read_alpha_masks(alpha_mask + 1), uv.xy), alpha_at(read_alpha_masks(alpha_mask + 2), uv.zw));
    return header.y == BY_EITHER_MAP ? max(mapped.x, mapped.y) >= 0.5 : alpha * mapped.x * mapped.y >= uintBitsToFloat(header.y);
}
