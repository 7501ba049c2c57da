// Whether a triangle with holes is solid at a point. `cut_outs.rs` lays the table out: one table serves
// every material, since not every device can choose among textures in a shader.

#include "table.glsl"

TABLE(uvec4, cut_outs)

const uint WRAP_MIRROR = 1;
const uint WRAP_CLAMP = 2;
const uint FILTER_NEAREST = 16;

// A map is its first texel, its width and height, and its sampling. A texel holds 16 bytes of alpha.
float alpha_texel(uvec4 map, vec2 at) {
    vec2 size = vec2(map.yz);
    uvec2 wrap = uvec2(map.w, map.w >> 2) & 3;
    vec2 period = size * mix(vec2(1.0), vec2(2.0), equal(wrap, uvec2(WRAP_MIRROR)));
    vec2 repeated = at - period * floor((at + 0.5) / period);
    repeated = mix(min(repeated, 2.0 * size - 1.0 - repeated), at, equal(wrap, uvec2(WRAP_CLAMP)));
    uvec2 pixel = min(uvec2(max(repeated, 0.0)), map.yz - 1);
    uint byte = pixel.y * map.y + pixel.x;
    uvec4 texel = read_cut_outs(map.x + byte / 16);
    uvec2 words = (byte & 8) == 0 ? texel.xy : texel.zw;
    return float((((byte & 4) == 0 ? words.x : words.y) >> (8 * (byte & 3))) & 255);
}

float alpha_at(uvec4 map, vec2 uv) {
    vec2 at = uv * vec2(map.yz);
    at = (map.w & FILTER_NEAREST) != 0 ? floor(at) : at - 0.5;
    vec2 corner = floor(at);
    vec2 left = vec2(alpha_texel(map, corner), alpha_texel(map, corner + vec2(0.0, 1.0)));
    vec2 right = vec2(alpha_texel(map, corner + vec2(1.0, 0.0)), alpha_texel(map, corner + 1.0));
    vec2 rows = mix(left, right, at.x - corner.x);
    return mix(rows.x, rows.y, at.y - corner.y) / 255.0;
}

// A cut-out is three texels: its first triangle and its least solid alpha, and its two maps. A triangle is
// four: each corner's coordinates in both maps, and the corners' own alphas.
bool is_solid(uint cut_out, uint triangle, vec3 weights) {
    uvec4 header = read_cut_outs(cut_out);
    uint first = header.x + 4 * triangle;
    vec4 uv = weights.x * uintBitsToFloat(read_cut_outs(first)) + weights.y * uintBitsToFloat(read_cut_outs(first + 1))
        + weights.z * uintBitsToFloat(read_cut_outs(first + 2));
    float alpha = dot(weights, uintBitsToFloat(read_cut_outs(first + 3).xyz));
    vec2 mapped = vec2(alpha_at(read_cut_outs(cut_out + 1), uv.xy), alpha_at(read_cut_outs(cut_out + 2), uv.zw));
    // Glass that ignores alpha is solid where either map says so.
    return header.y == 0 ? max(mapped.x, mapped.y) >= 0.5 : alpha * mapped.x * mapped.y >= uintBitsToFloat(header.y);
}
