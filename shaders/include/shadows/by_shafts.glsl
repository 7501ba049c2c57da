// The provider of visibility.glsl that reads what earlier passes have traced. A packet's pairs stand in for its
// cluster's lights. Only a lightcut that casts no shadows is not among them.

#include "lights/cursor.glsl"
#include "shadows/coverage.glsl"
#include "shadows/packet.glsl"

TABLE(uvec4, pair_lists)
TABLE(uvec4, penumbrae)
TABLE(uint, coverages)

struct Visibility {
    LightCursor lights;
    uvec2 pairs;  // what is left of those with lights
    uvec2 group_pairs;
    uvec2 own_bit;    // among the packet's receivers
    float own_share;  // of the packet's counts
    uvec2 blocked;    // of the pair that was given last
    uvec3 penumbra;   // of that pair: its receivers, and the first of their coverages
};

const bool HAS_UNPAIRED = HAS_LIGHTCUTS && !GROUPS_CAST_SHADOWS;

// Of a pixel in one sheet, whose origin was noted with `depth`.
Visibility visibility_at(uvec2 pixel, uint sheet, float depth) {
    uvec2 tile = pixel / PACKET_SIDE;
    uvec2 within = pixel % PACKET_SIDE;
    uint layer = depth > uintBitsToFloat(read_pair_lists(packet_index(tile, NEAR_LAYER, sheet)).w) ? FAR_LAYER : NEAR_LAYER;
    uint packet = packet_index(tile, layer, sheet);
    uvec3 list = read_pair_lists(packet).xyz;

    Lightcut unpaired = NO_LIGHTCUT;
    if (HAS_UNPAIRED) {
        unpaired = fetch_lightcut(fetch_list(cluster_index(tile, layer, frame.tiles)).lightcut);
    }
    LightCursor lights = cursor_over(ClusterList(0, 0, NO_SPLIT, 0), unpaired);
    lights.unculled = uvec2(0);
    float own_share = 1.0 / float(count_of(receivers_of(fetch_packet(packet))));
    return Visibility(lights, list.xy, list.yz, bit_of(within.y * PACKET_SIDE + within.x), own_share, uvec2(0), uvec3(0));
}

Pair next_pair(inout Visibility it) {
    Pair pair = fetch_pair(it.pairs.x);
    it.blocked = pair.blocked;
    it.penumbra = HAS_SIZES ? read_penumbrae(2 * it.pairs.x).xyz : uvec3(0);
    it.pairs.x++;
    return pair;
}

void note_directional(inout Visibility it) {
    next_pair(it);
}

bool has_local(Visibility it) {
    return is_left(it.pairs) || (HAS_UNPAIRED && has_entry(it.lights));
}

LightEntry next_local(inout Visibility it) {
    if (HAS_UNPAIRED && !is_left(it.pairs)) {
        it.blocked = uvec2(0);
        it.penumbra = uvec3(0);
        return next_entry(it.lights);
    }
    return LightEntry(next_pair(it).light, 1, true);
}

bool has_group(Visibility it) {
    return HAS_LIGHTCUTS && is_left(HAS_UNPAIRED ? it.lights.groups : it.group_pairs);
}

uint next_group_of(inout Visibility it) {
    if (HAS_UNPAIRED) {
        it.blocked = uvec2(0);
        return next_group(it.lights);
    }
    Pair pair = fetch_pair(it.group_pairs.x++);
    it.blocked = pair.blocked;
    return pair.light - IS_GROUP;
}

bool is_seen(Visibility it, Target target, inout vec2 counts) {
    counts += it.own_share * vec2(it.blocked);
    return (it.blocked & it.own_bit) == uvec2(0);
}

Coverage coverage_of(Visibility it, Target target, vec3 normal, float brightness, vec2 jitter, inout vec2 counts) {
    uvec2 earlier = it.own_bit.x != 0 ? uvec2(it.own_bit.x - 1, 0) : uvec2(~0u, it.own_bit.y - 1);
    bool is_in_penumbra = (it.penumbra.xy & it.own_bit) != uvec2(0);
    uint bits = read_coverages(is_in_penumbra ? it.penumbra.z + count_of(it.penumbra.xy & earlier) : 0);
    bits = is_in_penumbra ? bits : pack_coverage(ALL_SEEN);
    return unpack_coverage(is_seen(it, target, counts) ? bits : pack_coverage(Coverage(0.0, vec2(0.0))));
}
