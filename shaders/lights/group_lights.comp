#version 460
#pragma choice members CELLS CHILDREN
// Makes one level of the tree of groups: from the lights of each cell (the CELLS variant), or from
// the level below.

#include "dispatch.glsl"
#include "lights/kinds.glsl"
#include "hash.glsl"
#include "lights/light_fetch.glsl"
#include "lights/light_group.glsl"

writeonly buffer Groups { LightGroup new_groups[]; };

struct GroupLevel {
    uint count;  // which is also the number of its first group
    float reference_distance;
};
PUSH_CONSTANTS(GroupLevel, level);

const LightGroup NO_LIGHTS = LightGroup(
    vec3(0.0), 0.0, vec3(0.0), 0.0, vec3(0.0), 0.0, vec3(0.0), 0.0, vec4(0.0), vec3(0.0), 0.0,
    vec3(3e38), 0.0, vec3(-3e38), 0.0, vec4(3e38), vec4(0.0), vec3(0.0), 0.0, 0.0, 0.0, vec2(0.0));

// How far the members of two groups can lie from their joint mean, where the two means are `apart`.
float joint_spread(LightGroup a, float a_spread, LightGroup b, float b_spread, float apart, float b_share) {
    return max(a.power > 0.0 ? a_spread + apart * b_share : 0.0, b.power > 0.0 ? b_spread + apart * (1.0 - b_share) : 0.0);
}

// `seed` draws the representative.
LightGroup merged(LightGroup a, LightGroup b, uint seed) {
    float power = a.power + b.power;
    // A GPU may divide a number by itself and get more than 1, which would make a variance negative.
    float b_share = a.power > 0.0 ? min(b.power / power, 1.0) : float(b.power > 0.0);
    float a_share = 1.0 - b_share;
    vec3 apart = b.position - a.position;
    float cones_apart = max(abs(a.cos_inner - b.cos_inner), abs(a.cos_outer - b.cos_outer));
    cones_apart = max(cones_apart, 0.25 * abs(a.area_share - b.area_share));
    bool b_represents = float(hash(seed + 1) >> 8) * (1.0 / 16777216.0) < b_share;
    return LightGroup(
        a.position + apart * b_share, a.cos_inner + (b.cos_inner - a.cos_inner) * b_share,
        a.color + b.color, a.light_count + b.light_count,
        a.variance * a_share + b.variance * b_share + apart * apart * (a_share * b_share),
        a.cos_outer + (b.cos_outer - a.cos_outer) * b_share,
        mix(a.direction, b.direction, b_share),
        joint_spread(a, a.direction_spread, b, b.direction_spread, distance(a.direction, b.direction), b_share),
        a.attenuation * a_share + b.attenuation * b_share,
        a.ambient + b.ambient, joint_spread(a, a.cone_spread, b, b.cone_spread, cones_apart, b_share),
        min(a.low, b.low), power,
        max(a.high, b.high), a.concentration * a_share * a_share + b.concentration * b_share * b_share,
        min(a.attenuation_low, b.attenuation_low), max(a.attenuation_high, b.attenuation_high),
        b_represents ? b.representative : a.representative, b_represents ? b.representative_casts : a.representative_casts,
        b_represents ? b.representative_radius : a.representative_radius, mix(a.area_share, b.area_share, b_share), vec2(0.0));
}

#ifdef CELLS
TABLE(uint, cell_starts)

// A software device ends loops after 65,535 turns. A larger cell is marked as never to be grouped.
const uint LARGEST_CELL = 50000;

LightGroup group_of(Light light) {
    // Attenuations that differ only by a factor become alike when that is moved into the colour.
    vec4 terms = vec4(light.attenuation, SMALLEST_DIVISOR);
    float distance_squared = level.reference_distance * level.reference_distance;
    float scale = HAS_ATTENUATION ? attenuation_at(terms, distance_squared, 1.0 / level.reference_distance) : 1.0;
    terms *= scale;
    bool has_cone = light.cos_outer != NO_CONE;
    vec2 cone = has_cone ? vec2(light.cos_outer + 1.0 / light.cone_sharpness, light.cos_outer) : ALL_ROUND;
    Target shape = light_target(local_kind(light), light, vec3(0.0));
    vec3 variance = 0.25 * shape.radius * shape.radius + (shape.across * shape.across + shape.up * shape.up) / (shape.is_rectangle ? 3.0 : 4.0);
    return LightGroup(
        light.position, cone.x, light.color * scale, 1.0, variance, cone.y,
        has_cone ? light.direction : vec3(0.0, -1.0, 0.0), 0.0, terms, light.ambient * scale, 0.0,
        light.position - extent_of(shape), light_power(local_kind(light), light) * scale + 1e-30, light.position + extent_of(shape), 1.0, terms, terms,
        shape.place.xyz, float((light.source & CASTS_NO_SHADOWS) == 0), shape.radius, float(local_kind(light) == AREA_LIGHT), vec2(0.0));
}

LightGroup make_group(uint cell) {
    uint start = read_cell_starts(cell);
    uint end = read_cell_starts(cell + 1);
    LightGroup group = NO_LIGHTS;
    for (uint light = start; light < min(end, start + LARGEST_CELL); light++) {
        group = merged(group, group_of(fetch_light(light)), light);
    }
    if (end - start > LARGEST_CELL) {
        group.low = vec3(-1e18);
        group.high = vec3(1e18);
    }
    return group;
}
#else
LightGroup make_group(uint index) {
    uint first_child = 2 * (level.count + index);
    return merged(fetch_group(first_child), fetch_group(first_child + 1), ~first_child);
}
#endif

void main() {
    if (!is_idle) {
        new_groups[level.count + thread] = make_group(thread);
    }
}
