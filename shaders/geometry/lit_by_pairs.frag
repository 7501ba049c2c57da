#version 460
#pragma vertex geometry/geometry.vert
#pragma choice grouping UNGROUPED PAIRED UNPAIRED
// Shades an opaque fragment with one batch of its lights, whose shadows earlier passes have traced. Groups
// are among the pairs if they cast shadows.

#include "geometry/lit.glsl"
#include "shadows/packet.glsl"

TABLE(uvec4, pair_lists)

#ifdef UNPAIRED
void visit_light(uint index, bool is_culled) {
    take(from_local(fetch_light(index), position, normal), true, 1.0);
}

void visit_group(uint index) {
    take(from_group(fetch_group(index), position, normal), true, 1.0);
}

#include "lights/visit.glsl"
#endif

uvec2 own_bit;
float own_share;

// The first of the pixel's samples that has this fragment's origin, and the depth noted with that. Neighbours in
// one plane can have one depth, so only the samples that it covers are looked at.
uint own_sheet(out float depth) {
    vec4 noted[SAMPLES];
    vec4 own = vec4(3e38);
    for (int i = 0; i < SAMPLES; i++) {
        noted[i] = texelFetch(ray_origins, ivec2(gl_FragCoord.xy), i);
        bool is_nearer = covers(i) && abs(noted[i].w - view_depth) < abs(own.w - view_depth);
        own = SAMPLES == 1 || is_nearer ? noted[i] : own;
    }
    uint sheet = 0;
    for (int i = SAMPLES - 1; i >= 0; i--) {
        sheet = noted[i] == own ? i : sheet;
    }
    depth = own.w;
    return sheet;
}

void take_pair(Pair pair, Incoming light) {
    take(light, (pair.blocked & own_bit) == uvec2(0), 1.0);
    shadow_counts += own_share * vec2(pair.blocked);
}

void take_pairs() {
    uvec2 tile = uvec2(gl_FragCoord.xy) / PACKET_SIDE;
    uvec2 within = uvec2(gl_FragCoord.xy) % PACKET_SIDE;
    float depth;
    uint sheet = own_sheet(depth);
    float split = uintBitsToFloat(read_pair_lists(packet_index(tile, NEAR_LAYER, sheet)).w);
    uint layer = depth > split ? FAR_LAYER : NEAR_LAYER;
    uint packet = packet_index(tile, layer, sheet);
    uvec3 list = read_pair_lists(packet).xyz;
    own_bit = bit_of(within.y * PACKET_SIDE + within.x);
    own_share = 1.0 / float(count_of(receivers_of(fetch_packet(packet))));

    uint next = list.x;
    if (HAS_DIRECTIONAL) {
        uvec2 share = share_of(0, frame.directional_count, batch.lights);
        for (uint end = min(next + share.y - share.x, list.y); next < end; next++) {
            Pair pair = fetch_pair(next);
            take_pair(pair, from_directional(fetch_directional(pair.light), normal));
        }
    }
    if (next < list.y) {
        do {
            Pair pair = fetch_pair(next);
            take_pair(pair, from_local(fetch_light(pair.light), position, normal));
        } while (++next < list.y);
    }
#ifdef PAIRED
    for (next = list.y; next < list.z; next++) {
        Pair pair = fetch_pair(next);
        take_pair(pair, from_group(fetch_group(pair.light - IS_GROUP), position, normal));
    }
#endif
#ifdef UNPAIRED
    visit_lightcut(fetch_lightcut(fetch_list(cluster_index(tile, layer, frame.tiles)).lightcut));
#endif
}

bool receive_lights(Terms shares, vec3 color) {
    if (needs_lights()) {
        take_pairs();
    }
    return true;
}
