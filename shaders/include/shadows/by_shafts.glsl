// The provider of visibility.glsl that reads what earlier passes have traced. A packet's pairs stand in for its
// cluster's lights. Only a lightcut that casts no shadows is not among them.

#include "lights/cursor.glsl"
#include "shadows/packet.glsl"

TABLE(uvec4, pair_lists)

struct Visibility {
    LightCursor lights;
    uvec2 pairs;  // what is left of those with lights
    uvec2 group_pairs;
    uvec2 own_bit;    // among the packet's receivers
    float own_share;  // of the packet's counts
    uvec2 blocked;    // of the pair that was given last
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
    return Visibility(lights, list.xy, list.yz, bit_of(within.y * PACKET_SIDE + within.x), own_share, uvec2(0));
}

void note_directional(inout Visibility it) {
    it.blocked = fetch_pair(it.pairs.x++).blocked;
}

bool has_local(Visibility it) {
    return is_left(it.pairs) || (HAS_UNPAIRED && has_entry(it.lights));
}

LightEntry next_local(inout Visibility it) {
    if (HAS_UNPAIRED && !is_left(it.pairs)) {
        it.blocked = uvec2(0);
        return next_entry(it.lights);
    }
    Pair pair = fetch_pair(it.pairs.x++);
    it.blocked = pair.blocked;
    return LightEntry(pair.light, 1, true);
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
