// Makes a swarm's lights from its seed, as `Swarm::light` does on the host.

// `SwarmConstants` in Rust.
struct Swarm {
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
    uvec2 split_axes;     // two bits for each halving of the swarm's box, first halving lowest
    uint cell_bits;
    uint direction_bits;  // for each of a spot's two random components, if spots are sorted apart
    uint begin;           // the run of the light buffer that this dispatch works on
    uint end;
    uint window_first;  // the first light that the storage binding shows
};
layout(push_constant) uniform SwarmBlock { Swarm swarm_block; };
Swarm swarm = swarm_block;

const float TAU = 6.283185307179586;

// 64-bit integers are optional on devices, so these work on (low, high) pairs.
uvec2 times(uvec2 a, uvec2 b) {
    uint high, low;
    umulExtended(a.x, b.x, high, low);
    return uvec2(low, high + a.x * b.y + a.y * b.x);
}

uvec2 xor_shifted(uvec2 a, uint bits) {
    return a ^ uvec2((a.x >> bits) | (a.y << (32 - bits)), a.y >> bits);
}

// The top 24 bits of SplitMix64's first output, from 0 to 1. Its last step leaves those bits alone.
float random(uint light, uint k) {
    uint carry;
    uint low = uaddCarry(8 * light + k, 0x7F4A7C15u, carry);
    uvec2 z = uvec2(low, swarm.seed + 0x9E3779B9u + carry);
    z = times(xor_shifted(z, 30), uvec2(0x1CE4E5B9u, 0xBF58476Du));
    z = times(xor_shifted(z, 27), uvec2(0x133111EBu, 0x94D049BBu));
    return float(z.y >> 8) * (1.0 / 16777216.0);
}

// Vulkan promises accurate sines only from -pi to pi.
vec2 cos_sin(float turns) {
    float angle = TAU * (turns - round(turns));
    return vec2(cos(angle), sin(angle));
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

Light swarm_light(uint light) {
    // cos(h + 2/3) and cos(h + 1/3), in turns, follow from cos h and sin h.
    vec2 hue = cos_sin(random(light, 3));
    vec3 color = 0.5 + 0.5 * (hue.x * vec3(1.0, -0.5, -0.5) + hue.y * vec3(0.0, 0.8660254, -0.8660254));
    vec2 aim = HAS_SPOTS ? 2.0 * swarm_aim(light) - 1.0 : vec2(0.0);
    bool spot = is_spot(light);
    return Light(
        swarm_position(light), swarm.inverse_range_squared,
        max(color, 0.0) * swarm.intensity, spot ? swarm.cos_outer : NO_CONE,
        normalize(vec3(aim.x, -1.0, aim.y)), spot ? swarm.cone_sharpness : 1.0,
        swarm.attenuation, light, vec3(0.0), swarm.number);
}
