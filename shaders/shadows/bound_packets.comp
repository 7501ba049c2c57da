#version 460
// Finds the receivers of the two packets of each tile and sheet, and the boxes around their origins.

#define UNEVEN_WORK
#include "dispatch.glsl"
#include "shadows/packet.glsl"

NO_PUSH_CONSTANTS;
writeonly buffer Packets { Packet new_packets[]; };

struct Gathered {
    vec3 low;
    vec3 high;
    uvec2 receivers;
};

void add(inout Gathered gathered, bool is_its, vec3 origin, uint receiver) {
    if (is_its) {
        gathered = Gathered(min(gathered.low, origin), max(gathered.high, origin), gathered.receivers | bit_of(receiver));
    }
}

Packet packet_of(Gathered gathered) {
    vec3 center = 0.5 * gathered.low + 0.5 * gathered.high;
    return Packet(center, gathered.receivers.x, max(gathered.high - center, center - gathered.low), gathered.receivers.y);
}

void main() {
    if (is_idle) {
        return;
    }
    uvec3 tile_and_sheet = place_of_cluster(thread, frame.tiles);
    uvec2 tile = tile_and_sheet.xy;
    uint sheet = tile_and_sheet.z;
    float split = fetch_cluster(cluster_index(tile, NEAR_LAYER, frame.tiles)).split;

    Gathered near = Gathered(vec3(3e38), vec3(-3e38), uvec2(0));
    Gathered far = near;
    for (uint receiver = 0; receiver < RECEIVERS; receiver++) {
        vec4 origin = fetch_origin(uvec3(tile * PACKET_SIDE, sheet), receiver);
        bool is_new = origin.w > 0.0;
        for (uint earlier = 0; earlier + 1 < SAMPLES; earlier++) {
            vec4 other = fetch_origin(uvec3(tile * PACKET_SIDE, earlier), receiver);
            is_new = is_new && (earlier >= sheet || other != origin);
        }
        add(near, is_new && origin.w <= split, origin.xyz, receiver);
        add(far, is_new && origin.w > split, origin.xyz, receiver);
    }
    new_packets[packet_index(tile, NEAR_LAYER, sheet)] = packet_of(near);
    new_packets[packet_index(tile, FAR_LAYER, sheet)] = packet_of(far);
}
