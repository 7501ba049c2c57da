#version 460
// Finds which receivers of each pair see its light. The BVH is traversed once, with the shaft around all their
// rays, and each triangle in it is tested against all of them. What that cannot settle is left to single rays.

#define UNEVEN_WORK
#include "counters.glsl"
#include "dispatch.glsl"
#include "shadows/pair_target.glsl"
#include "rays/bvh.glsl"
#include "shadows/receiver.glsl"

struct RayCapacity {
    uint capacity;
};
NO_PUSH_CONSTANTS;
uniform CapacityBlock { RayCapacity room; };
TABLE(uint, queue)
buffer TracedPairs { Pair traced_pairs[]; };
writeonly buffer Rays { uint rays[]; };  // see `QueuedRay`

// By now single rays are cheaper. It also keeps eight lanes within a software device's 65,535 turns.
const uint MOST_STEPS = 24 * RECEIVERS;

// A GPU has too few registers for all origins, so there each of a team's threads takes its own share of the receivers.
const uint SHARE = RECEIVERS / TEAM_SIZE;

// Spelled out, so that the origins stay in registers on every compiler.
#define FOR_4(DO, i) DO(i) DO(i + 1) DO(i + 2) DO(i + 3)
#define FOR_16(DO, i) FOR_4(DO, i) FOR_4(DO, i + 4) FOR_4(DO, i + 8) FOR_4(DO, i + 12)
#define FOR_SHARE(DO) FOR_16(DO, 0) if (SHARE > 16) { FOR_16(DO, 16) FOR_16(DO, 32) FOR_16(DO, 48) }

uint pair_index = thread / TEAM_SIZE;
uint first_receiver = thread % TEAM_SIZE * SHARE;
vec3 origins[64];  // of the share, relative to the packet's centre

// From bits of the share to bits of the packet.
uvec2 in_packet(uvec2 bits) {
    return TEAM_SIZE > 1 ? bit_of(first_receiver) * (bits.x & 0xFFFF) : bits;
}

uvec2 receivers_in(Shadow shadow) {
    uvec2 inside = uvec2(0);
#define TEST(i) inside[(i) / 32] |= holds(shadow, origins[i]) ? 1u << ((i) % 32) : 0;
    FOR_SHARE(TEST)
    return in_packet(inside);
}

// Whether `is_near_terminator` may hold for any receiver.
bool may_graze(Packet packet, Shaft shaft) {
    vec4 ball = unpackSnorm4x8(packet.normal_ball);
    float spread = 2.0 * shaft.light.w * length(shaft.half_size);
    float distance = length(shaft.light.xyz);
    float height = dot(ball.xyz, shaft.light.xyz);
    return max(height - valley_elevation(4.0 * ball.w) * distance, -height - GRAZING * distance) <= 2.0 * ball.w * distance + spread;
}

uvec2 near_their_terminator(uvec2 receivers, uvec3 place, Target target) {
    uvec2 found = uvec2(0);
    while (receivers != uvec2(0)) {
        uint receiver = first_of(receivers);
        receivers ^= bit_of(receiver);
        found |= is_near_terminator(fetch_start(place, receiver), target) ? bit_of(receiver) : uvec2(0);
    }
    return found;
}

// Those of the `receivers` that are `excusable` have had their plain leg.
void queue_rays(uvec2 receivers, uvec2 excusable) {
    uint count = count_of(receivers);
    if (count > 0) {
        uint first = atomicAdd(counters.rays, count);
        for (uint ray = first; ray < min(first + count, room.capacity); ray++) {
            uint receiver = first_of(receivers);
            receivers ^= bit_of(receiver);
            rays[ray] = pack_ray(QueuedRay(pair_index, receiver, (excusable & bit_of(receiver)) != uvec2(0) ? LIFTED : PLAIN));
        }
    }
}

void main() {
    if (pair_index >= read_queue(0)) {
        return;
    }
    Pair pair = fetch_pair(pair_index);
    Packet packet = fetch_packet(pair.packet);
    Target target = target_of(pair);
    uvec3 place = place_of_packet(pair.packet);
#define LOAD(i) origins[i] = fetch_origin(place, first_receiver + i).xyz - packet.center;
    FOR_SHARE(LOAD)

    Shaft shaft = shaft_of(packet.center, packet.half_size, target.place);
    uvec2 share = in_packet(uvec2(~0u));
    uvec2 receivers = receivers_of(packet) & share;
    Traversal traversal = start_traversal(target.casts_shadows && receivers != uvec2(0), MOST_STEPS);
    uvec2 seeing = receivers;
    uvec2 behind_alpha_masks = uvec2(0);
    // Those that may be blocked by no more than their own facets.
    uvec2 excusable = may_graze(packet, shaft) ? packet.curved & share : uvec2(0);
    uint tests = 0;
    do {
        Shadow shadow;
        uint triangle;
        if (advance(traversal, shaft, shadow, triangle) && may_hold_any(shadow, shaft.half_size)) {
            uvec2 inside = receivers_in(shadow);
            bool is_alpha_masked = HAS_ALPHA_MASKS && traversal.placement.alpha_mask != 0;
            bool may_be_own = packet.body == NO_BODY || packet.body == traversal.placement.body;
            behind_alpha_masks |= is_alpha_masked ? inside : uvec2(0);
            seeing &= is_alpha_masked ? uvec2(~0u) : ~inside;
            excusable &= is_alpha_masked || may_be_own ? uvec2(~0u) : ~inside;
            tests++;
        }
    } while (seeing != uvec2(0) && !is_over(traversal));

    uvec2 grazing = near_their_terminator(excusable & ~seeing, place, target);
    queue_rays(grazing | (traversal.link != TRAVERSED_ALL ? seeing : seeing & behind_alpha_masks), grazing);
    uvec2 counts = uvec2(min(tests, 1), tests) * count_of(receivers);
    uvec2 result = OUTPUT == OUTPUT_SHADOW_COUNTS ? counts : share & ~(seeing | grazing);
    if (TEAM_SIZE > 1) {
        atomicAdd(traced_pairs[pair_index].blocked.x, result.x);
        atomicAdd(traced_pairs[pair_index].blocked.y, result.y);
    } else {
        traced_pairs[pair_index].blocked = result;
    }
}
