// The environment's table, which `render/environment/layout.rs` lays out. A level is an equirectangular
// picture; level n is what a surface of roughness n / 10 mirrors, so the last is the cosine-weighted mean.

#include "math.glsl"
#include "table.glsl"

TABLE(uvec2, environment)

const uint ROUGHEST_LEVEL = 10;

// Three floats of 21 bits: a sun is too bright for 16.
vec3 fetch_radiance(uint index) {
    uvec2 texel = read_environment(index);
    return uintBitsToFloat(uvec3(texel & 0xFFFFF800u, (texel.x << 21) | ((texel.y & 0x7FFu) << 10)));
}

uvec2 pack_radiance(vec3 color) {
    uvec3 bits = (floatBitsToUint(color) + uvec3(0x400u, 0x400u, 0x200u)) & uvec3(0xFFFFF800u, 0xFFFFF800u, ~0u);
    return bits.xy | uvec2(bits.z >> 21, (bits.z >> 10) & 0x7FFu);
}

// Its first texel, its width and its height.
uvec3 fetch_level(uint level) {
    uvec2 texel = read_environment(level);
    return uvec3(texel.x, texel.y & 0xFFFFu, texel.y >> 16);
}

vec3 blend_four(uvec2 rows, uvec2 columns, vec2 within) {
    vec3 above = mix(fetch_radiance(rows.x + columns.x), fetch_radiance(rows.x + columns.y), within.x);
    vec3 below = mix(fetch_radiance(rows.y + columns.x), fetch_radiance(rows.y + columns.y), within.x);
    return mix(above, below, within.y);
}

vec3 sample_level(uvec3 level, vec2 uv) {
    vec2 size = vec2(level.yz);
    vec2 at = vec2(fract(uv.x - 0.5 / size.x) * size.x, clamp(uv.y * size.y - 0.5, 0.0, size.y - 1.0));
    uvec2 corner = min(uvec2(at), level.yz - 1);
    uvec2 rows = level.x + level.y * uvec2(corner.y, min(corner.y + 1, level.z - 1));
    return blend_four(rows, uvec2(corner.x, corner.x + 1 == level.y ? 0 : corner.x + 1), at - vec2(corner));
}
