#version 460
// Finds which receivers of each pair see its light. The BVH is traversed once, with the shaft around all their
// rays, and each triangle in it is tested against all of them. What that cannot settle is left to single rays.

#define UNEVEN_WORK
#include "counters.glsl"
#include "dispatch.glsl"
#include "shadows/pair_target.glsl"
#include "rays/bvh.glsl"

struct RayCapacity {
    uint capacity;
};
NO_PUSH_CONSTANTS;
uniform CapacityBlock { RayCapacity room; };
TABLE(uint, queue)
buffer TracedPairs { Pair traced_pairs[]; };
writeonly buffer Rays { uint rays[]; };  // the pair times 64, plus the receiver

// By now single rays are cheaper. It also keeps eight lanes within a software device's 65,535 turns.
const uint MOST_STEPS = 24 * RECEIVERS;

// Spelled out, so that the origins stay in registers on every compiler.
#define FOR_4(DO, i) DO(i) DO(i + 1) DO(i + 2) DO(i + 3)
#define FOR_16(DO, i) FOR_4(DO, i) FOR_4(DO, i + 4) FOR_4(DO, i + 8) FOR_4(DO, i + 12)
#define FOR_RECEIVERS(DO) FOR_16(DO, 0) if (RECEIVERS > 16) { FOR_16(DO, 16) FOR_16(DO, 32) FOR_16(DO, 48) }

vec3 origins[64];  // relative to the packet's centre

uvec2 receivers_in(Shadow shadow) {
    uvec2 inside = uvec2(0);
#define TEST(i) inside[(i) / 32] |= holds(shadow, origins[i]) ? 1u << ((i) % 32) : 0;
    FOR_RECEIVERS(TEST)
    return inside;
}

void queue_rays(uvec2 receivers) {
    uint count = count_of(receivers);
    if (count > 0) {
        uint first = atomicAdd(counters.rays, count);
        for (uint ray = first; ray < min(first + count, room.capacity); ray++) {
            uint receiver = receivers.x != 0 ? findLSB(receivers.x) : 32 + findLSB(receivers.y);
            receivers ^= bit_of(receiver);
            rays[ray] = 64 * thread + receiver;
        }
    }
}

void main() {
    if (thread >= read_queue(0)) {
        return;
    }
    Pair pair = fetch_pair(thread);
    Packet packet = fetch_packet(pair.packet);
    Target target = target_of(pair);
    uvec3 place = place_of_packet(pair.packet);
#define LOAD(i) origins[i] = fetch_origin(place, i).xyz - packet.center;
    FOR_RECEIVERS(LOAD)

    Shaft shaft = shaft_of(packet.center, packet.half_size, target.place);
    Traversal traversal = start_traversal(target.casts_shadows, MOST_STEPS);
    uvec2 seeing = receivers_of(packet);
    uvec2 behind_alpha_masks = uvec2(0);
    uint tests = 0;
    do {
        Shadow shadow;
        uint triangle;
        if (advance(traversal, shaft, shadow, triangle) && may_hold_any(shadow, shaft.half_size)) {
            uvec2 inside = receivers_in(shadow);
            bool is_alpha_masked = HAS_ALPHA_MASKS && traversal.alpha_mask != 0;
            behind_alpha_masks |= is_alpha_masked ? inside : uvec2(0);
            seeing &= is_alpha_masked ? uvec2(~0u) : ~inside;
            tests++;
        }
    } while (seeing != uvec2(0) && !is_over(traversal));

    queue_rays(traversal.link == GIVEN_UP ? seeing : seeing & behind_alpha_masks);
    uvec2 counts = uvec2(min(tests, 1), tests) * count_of(receivers_of(packet));
    traced_pairs[thread].blocked = OUTPUT == OUTPUT_SHADOW_COUNTS ? counts : ~seeing;
}
