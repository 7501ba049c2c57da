// Makes a swarm's lights from its seed, as `Swarm::light` does on the host.

#define WORKGROUP_SIZE 128
#include "dispatch.glsl"
#include "features.glsl"
#include "lights/light.glsl"
#include "math.glsl"
#include "table.glsl"

struct SwarmConstants {
    vec3 corner;
    uint seed;
    vec3 size;
    uint number;
    vec3 attenuation;
    float inverse_range_squared;
    float intensity;
    float cos_outer;
    float cone_sharpness;
    float spot_share;
    float drift;
    float phase;
    uint first_light;  // where the swarm starts in the light buffer
    uint first_cell;
    uint splits;  // how its box is halved: `split_counts`, and from bit 16 `split_axes`; see swarm_cells.rs
    uint cell_bits;
    uint direction_bits;  // for each of a spot's two random components, if spots are sorted apart
    uint begin;           // the place in the light buffer that the first thread works on
    uint first_color;
    uint color_count;  // 0 for all hues
    uint flags;        // each light's `traits`, and CASTS_NO_SHADOWS
    float radius;
};
PUSH_CONSTANTS(SwarmConstants, swarm);
TABLE(vec4, swarm_colors)

// 64-bit integers are optional on devices, so these work on (low, high) pairs. `umulExtended` would leave
// its whole function unoptimised in Metal.
uvec2 times(uvec2 a, uvec2 b) {
    uvec2 halves = uvec2(a.x & 0xFFFF, a.x >> 16);
    uint lower = halves.y * (b.x & 0xFFFF) + ((halves.x * (b.x & 0xFFFF)) >> 16);
    uint upper = halves.x * (b.x >> 16) + (lower & 0xFFFF);
    uint carried = halves.y * (b.x >> 16) + (lower >> 16) + (upper >> 16);
    return uvec2(a.x * b.x, carried + a.x * b.y + a.y * b.x);
}

uvec2 xor_shifted(uvec2 a, uint bits) {
    return a ^ uvec2((a.x >> bits) | (a.y << (32 - bits)), a.y >> bits);
}

// The top 24 bits of SplitMix64's first output. Its last step leaves those bits alone.
uint random_bits(uint light, uint k) {
    uint carry;
    uint low = uaddCarry(8 * light + k, 0x7F4A7C15u, carry);
    uvec2 z = uvec2(low, swarm.seed + 0x9E3779B9u + carry);
    z = times(xor_shifted(z, 30), uvec2(0x1CE4E5B9u, 0xBF58476Du));
    z = times(xor_shifted(z, 27), uvec2(0x133111EBu, 0x94D049BBu));
    return z.y >> 8;
}

// From 0 to 1.
float random(uint light, uint k) {
    return float(random_bits(light, k)) * (1.0 / 16777216.0);
}

vec3 swarm_home(uint light) {
    return vec3(random(light, 0), random(light, 1), random(light, 2));
}

vec3 swarm_position(uint light) {
    vec2 circle = swarm.drift * cos_sin(random(light, 4) + swarm.phase);
    return swarm.corner + swarm.size * swarm_home(light) + vec3(circle.x, 0.0, circle.y);
}

bool is_spot(uint light) {
    return HAS_SPOTS && random(light, 5) < swarm.spot_share;
}

// Where a spot aims, from 0 to 1 along X and Z.
vec2 swarm_aim(uint light) {
    return vec2(random(light, 6), random(light, 7));
}

vec3 swarm_color(uint light) {
    if (HAS_SWARM_COLORS && swarm.color_count > 0) {
        // The 24 bits times the count, in two steps that fit 32 bits.
        uvec2 parts = uvec2(random_bits(light, 3) >> 12, random_bits(light, 3) & 0xFFF) * swarm.color_count;
        return read_swarm_colors(swarm.first_color + ((parts.x + (parts.y >> 12)) >> 12)).rgb;
    }
    // cos(h + 2/3) and cos(h + 1/3), in turns, follow from cos h and sin h.
    vec2 hue = cos_sin(random(light, 3));
    return max(0.5 + 0.5 * (hue.x * vec3(1.0, -0.5, -0.5) + hue.y * vec3(0.0, 0.8660254, -0.8660254)), 0.0);
}

Light swarm_light(uint light) {
    vec2 aim = HAS_SPOTS ? 2.0 * swarm_aim(light) - 1.0 : vec2(0.0);
    bool spot = is_spot(light);
    return Light(
        swarm_position(light), swarm.inverse_range_squared,
        swarm_color(light) * swarm.intensity, spot ? swarm.cos_outer : NO_CONE,
        normalize(vec3(aim.x, -1.0, aim.y)), spot ? swarm.cone_sharpness : 1.0,
        swarm.attenuation, light | (swarm.flags & CASTS_NO_SHADOWS), vec3(0.0), swarm.number, vec2(swarm.radius), 0,
        swarm.flags & ~CASTS_NO_SHADOWS);
}
