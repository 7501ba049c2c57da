#version 460
// Finds the receivers of the two packets of each tile and sheet, and bounds their origins and their normals.

#include "dispatch.glsl"
#include "shadows/receiver.glsl"

NO_PUSH_CONSTANTS;
writeonly buffer Packets { Packet new_packets[]; };

struct Gathered {
    vec3 low;
    vec3 high;
    uvec2 receivers;
    // Of those that are curved.
    uvec2 curved;
    vec3 lowest_normal;
    vec3 highest_normal;
    uvec2 body_range;
};

const Gathered NO_RECEIVERS = Gathered(vec3(3e38), vec3(-3e38), uvec2(0), uvec2(0), vec3(1.0), vec3(-1.0), uvec2(~0u, 0));

void add(inout Gathered it, bool is_its, vec3 origin, vec4 facet, uint receiver) {
    if (is_its) {
        it.low = min(it.low, origin);
        it.high = max(it.high, origin);
        it.receivers |= bit_of(receiver);
    }
    if (is_its && is_curved(facet)) {
        vec3 face_normal = unpack_normal(facet.x);
        vec3 smooth_normal = unpack_normal(facet.y);
        it.curved |= bit_of(receiver);
        it.lowest_normal = min(it.lowest_normal, min(face_normal, smooth_normal));
        it.highest_normal = max(it.highest_normal, max(face_normal, smooth_normal));
        it.body_range = uvec2(min(it.body_range.x, uint(facet.w)), max(it.body_range.y, uint(facet.w)));
    }
}

Packet packet_of(Gathered it) {
    vec3 center = 0.5 * it.low + 0.5 * it.high;
    // With room for its own packing.
    float radius = 0.5 * distance(it.lowest_normal, it.highest_normal) + 4.0 * NORMAL_PRECISION;
    uint normal_ball = packSnorm4x8(0.5 * vec4(it.lowest_normal + it.highest_normal, radius));
    uint body = it.body_range.x == it.body_range.y ? it.body_range.x : NO_BODY;
    return Packet(center, it.receivers.x, max(it.high - center, center - it.low), it.receivers.y, it.curved, normal_ball, body);
}

void main() {
    if (is_idle) {
        return;
    }
    uvec3 tile_and_sheet = place_of_cluster(thread, frame.tiles);
    uvec2 tile = tile_and_sheet.xy;
    uint sheet = tile_and_sheet.z;
    float split = fetch_cluster(cluster_index(tile, NEAR_LAYER, frame.tiles)).split;

    Gathered near = NO_RECEIVERS;
    Gathered far = NO_RECEIVERS;
    for (uint receiver = 0; receiver < RECEIVERS; receiver++) {
        vec4 origin = fetch_origin(uvec3(tile * PACKET_SIDE, sheet), receiver);
        bool is_new = origin.w > 0.0;
        for (uint earlier = 0; earlier + 1 < SAMPLES; earlier++) {
            vec4 other = fetch_origin(uvec3(tile * PACKET_SIDE, earlier), receiver);
            is_new = is_new && (earlier >= sheet || other != origin);
        }
        vec4 facet = fetch_facet(uvec3(tile * PACKET_SIDE, sheet), receiver);
        add(near, is_new && origin.w <= split, origin.xyz, facet, receiver);
        add(far, is_new && origin.w > split, origin.xyz, facet, receiver);
    }
    new_packets[packet_index(tile, NEAR_LAYER, sheet)] = packet_of(near);
    new_packets[packet_index(tile, FAR_LAYER, sheet)] = packet_of(far);
}
