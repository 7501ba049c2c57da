// A packet is the points that one fine cluster shades in one sheet: with MSAA, sheet n has the fragments
// whose first sample is n. Each of its up to 64 receivers is one bit. A pair is a packet and a light.

#include "features.glsl"
#include "frame.glsl"
#include "lights/cluster.glsl"
#include "source_image.glsl"

const uint RECEIVERS = PACKET_SIDE * PACKET_SIDE;

// The box around its rays' origins.
struct Packet {
    vec3 center;
    uint low_receivers;
    vec3 half_size;
    uint high_receivers;
    // The receivers that have a lift. Their face normals and smooth normals lie in a ball, whose centre and half
    // radius are packed; and they have one body, or NO_BODY if they differ.
    uvec2 curved;
    uint normal_ball;
    uint body;
};

struct Pair {
    uint light;  // its index, or a group's with IS_GROUP
    uint packet;
    uvec2 blocked;  // the receivers that do not see it; for the shadow counts, their rays and triangle tests
};

// Beside each pair, where lights have a size.
struct Penumbra {
    uvec2 receivers;  // those that may see only a part of the light
    uint first;       // of their coverages
    uint unused;
    // The stretch of a traversal that holds all their casters.
    uint start_link;
    uint start_placement;
    uint end_link;
    uint last_leaf;
};

// A packet's pairs in one batch: directional lights, then other lights, then groups.
struct PairList {
    uint first;
    uint first_group;
    uint end;
    float split;  // of its tile
};

const uint IS_GROUP = 0x80000000u;
const uint IS_MINOR = 0x40000000u;  // until the pair is traced: one of its points will do for it
const uint NO_LIGHT_INDEX = 0x3FFFFFFFu;

// The origin of each sample's rays, and its view depth; that is 0 where there is no surface.
uniform SourceImage ray_origins;

TABLE(uvec4, packets)
TABLE(uvec4, pairs)

Packet fetch_packet(uint index) {
    uvec4 first = read_packets(3 * index);
    uvec4 second = read_packets(3 * index + 1);
    uvec4 third = read_packets(3 * index + 2);
    return Packet(uintBitsToFloat(first.xyz), first.w, uintBitsToFloat(second.xyz), second.w, third.xy, third.z, third.w);
}

Pair fetch_pair(uint index) {
    uvec4 texel = read_pairs(index);
    return Pair(texel.x, texel.y, texel.zw);
}

uvec2 receivers_of(Packet packet) {
    return uvec2(packet.low_receivers, packet.high_receivers);
}

uint count_of(uvec2 receivers) {
    return bitCount(receivers.x) + bitCount(receivers.y);
}

uvec2 bit_of(uint receiver) {
    return receiver < 32 ? uvec2(1u << (receiver & 31), 0) : uvec2(0, 1u << (receiver & 31));
}

// The two opaque layers of each sheet follow each other, as layers of clusters do.
uint packet_index(uvec2 tile, uint layer, uint sheet) {
    return cluster_index(tile, 2 * sheet + layer, frame.tiles);
}

// Its tile's first pixel, and its sheet.
uvec3 place_of_packet(uint index) {
    uvec3 place = place_of_cluster(index, frame.tiles);
    return uvec3(place.xy * PACKET_SIDE, place.z / 2);
}

uint first_of(uvec2 receivers) {
    return receivers.x != 0 ? findLSB(receivers.x) : 32 + findLSB(receivers.y);
}

ivec2 pixel_of(uvec3 place, uint receiver) {
    return ivec2(min(place.xy + uvec2(receiver % PACKET_SIDE, receiver / PACKET_SIDE), frame.size - 1));
}

vec4 fetch_origin(uvec3 place, uint receiver) {
    return texelFetch(ray_origins, pixel_of(place, receiver), SAMPLES > 1 ? int(place.z) : 0);
}
