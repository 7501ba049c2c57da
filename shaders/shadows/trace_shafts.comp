#version 460
// Finds which receivers of each pair see its light. The BVH is traversed once, with the shaft around all their
// rays, and each triangle in it is tested against all of them. What that cannot settle is left to single rays,
// or to cones if the light has a size.

#include "counters.glsl"
#include "dispatch.glsl"
#include "shadows/pair_target.glsl"
#include "rays/bvh.glsl"
#include "rays/wedge.glsl"
#include "shadows/minor_light.glsl"
#include "shadows/receiver.glsl"
#include "team.glsl"

NO_PUSH_CONSTANTS;
uniform CapacityBlock { QueueCapacities room; };
TABLE(uint, queue)
buffer TracedPairs { Pair traced_pairs[]; };
writeonly buffer Rays { uint rays[]; };  // see `QueuedRay`; cones come after the room for single rays
writeonly buffer Penumbrae { Penumbra penumbrae[]; };

// By now single rays are cheaper. It also keeps eight lanes within a software device's 65,535 turns.
const uint MOST_STEPS = 24 * RECEIVERS;
// Once each receiver is in some penumbra, these can only find it an umbra.
const uint STEPS_FOR_UMBRAE = 96;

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

// Those in its umbra, and in zw those that it may touch.
uvec4 receivers_in(SoftShadow shadow) {
    uvec2 halves[2] = uvec2[](uvec2(0), uvec2(0));
#define TEST_SOFT(i) halves[(i) / 32] |= uvec2(umbra_and_penumbra(shadow, origins[i])) << ((i) % 32);
    FOR_SHARE(TEST_SOFT)
    return uvec4(in_packet(uvec2(halves[0].x, halves[1].x)), in_packet(uvec2(halves[0].y, halves[1].y)));
}

// Whether the triangle can matter, and then as above.
bool test_triangle(Shaft shaft, Target target, mat3 corners, out uvec4 inside) {
    if (HAS_SIZES) {
        SoftShadow shadow = soft_shadow_of(shaft, target, corners);
        bool matters = may_hold_any(shadow, shaft.half_size);
        inside = matters ? receivers_in(shadow) : uvec4(0);
        return matters;
    }
    Shadow shadow = shadow_of(shaft, corners);
    bool matters = may_hold_any(shadow, shaft.half_size);
    inside = matters ? receivers_in(shadow).xyxy : uvec4(0);
    return matters;
}

// Whether `is_near_terminator` may hold for any receiver.
bool may_graze(Packet packet, Shaft shaft, Target target) {
    vec4 ball = unpackSnorm4x8(packet.normal_ball);
    float spread = 2.0 * shaft.light.w * length(shaft.half_size) + 2.0 * length(extent_of(target));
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
        uint first = atomicAdd(counters.queued[RAY_QUEUE], count);
        for (uint ray = first; ray < min(first + count, room.capacities[RAY_QUEUE]); ray++) {
            uint receiver = first_of(receivers);
            receivers ^= bit_of(receiver);
            rays[ray] = pack_ray(QueuedRay(pair_index, receiver, (excusable & bit_of(receiver)) != uvec2(0) ? LIFTED : PLAIN));
        }
    }
}

// Those of the receivers that the light reaches, and in zw those that it is more than a minor light for.
uvec4 reached_by(Pair pair, uvec2 receivers) {
    Light light = fetch_directional(pair.light);
    uint kind = kind_at(pair.light, light, frame.directional_count);
    Target shape = light_target(kind, light, frame.eye);
    uvec3 place = place_of_packet(pair.packet);
    float minor = minor_light(GROUPS_CAST_SHADOWS && kind != DIRECTIONAL_LIGHT && light.inverse_range_squared == 0.0);
    uvec4 reached = uvec4(0);
    do {
        uint receiver = first_of(receivers);
        receivers ^= bit_of(receiver);
        vec3 normal = smooth_normal(fetch_facet(place, receiver));
        Incident it = evaluate_light(kind, light, frame.eye + fetch_origin(place, receiver).xyz, normal);
        float height = dot(normal, it.to_light) + support(shape, normal);
        // Not by its cone: a ray starts a little off the point that is shaded, and may be beyond a hard edge.
        bool is_reached = height > 0.0 && (kind == DIRECTIONAL_LIGHT || is_in_range(light.inverse_range_squared, dot(it.to_light, it.to_light)));
        bool is_major = brightness_of(it, shape, min(height * it.inverse_distance, 1.0)) >= minor;
        reached |= uvec4(is_reached ? bit_of(receiver) : uvec2(0), is_reached && is_major ? bit_of(receiver) : uvec2(0));
    } while (receivers != uvec2(0));
    return reached;
}

void queue_cones(uvec2 receivers, uvec4 stretch) {
    uint count = count_of(receivers);
    uint start = room.capacities[RAY_QUEUE];
    uint first = start + (count > 0 ? atomicAdd(counters.queued[CONE_QUEUE], count) : 0);
    penumbrae[pair_index] = Penumbra(receivers, first, 0, stretch.x, stretch.y, stretch.z, stretch.w);
    for (uint cone = first; cone < min(first + count, start + room.capacities[CONE_QUEUE]); cone++) {
        uint receiver = first_of(receivers);
        receivers ^= bit_of(receiver);
        rays[cone] = pack_ray(QueuedRay(pair_index, receiver, PLAIN));
    }
}

// The pair's `blocked` for this thread's share of the receivers, and in zw those in a penumbra. `stretch` is as in
// `Penumbra`.
uvec4 trace_shaft(Pair pair, bool is_soft, inout uvec4 stretch) {
    Packet packet = fetch_packet(pair.packet);
    Target target = is_soft ? target_of(pair) : point_target_of(pair, packet);
    uvec3 place = place_of_packet(pair.packet);
#define LOAD(i) origins[i] = fetch_origin(place, first_receiver + i).xyz - packet.center;
    FOR_SHARE(LOAD)

    Shaft shaft = shaft_of(packet.center, packet.half_size, target.place, extent_of(target), HAS_SIZES);
    uvec2 share = in_packet(uvec2(~0u));
    uvec2 receivers = receivers_of(packet) & share;
    Traversal traversal = start_traversal(target.casts_shadows && receivers != uvec2(0), MOST_STEPS);
    uvec2 seeing = receivers;
    uvec2 touched = uvec2(0);
    // Those that may be blocked by no more than their own facets.
    uvec2 excusable = may_graze(packet, shaft, target) ? packet.curved & share : uvec2(0);
    uint tests = 0;
    do {
        mat3 corners;
        uint triangle;
        uvec4 inside;
        if (advance(traversal, shaft, corners, triangle) && test_triangle(shaft, target, corners, inside)) {
            bool is_alpha_masked = HAS_ALPHA_MASKS && traversal.placement.alpha_mask != 0;
            bool may_be_own = packet.body == NO_BODY || packet.body == traversal.placement.body;
            touched |= HAS_SIZES || is_alpha_masked ? inside.zw : uvec2(0);
            seeing &= is_alpha_masked ? uvec2(~0u) : ~inside.xy;
            excusable &= is_alpha_masked || may_be_own ? uvec2(~0u) : ~inside.xy;
            stretch.xy = tests == 0 ? uvec2(LEAF + traversal.last_leaf, traversal.placement.leaf) : stretch.xy;
            stretch.zw = uvec2(traversal.placement.link_after, traversal.last_leaf);
            tests++;
        }
        bool are_all_touched = has_size(target) && (seeing & ~touched) == uvec2(0);
        traversal.steps_left = min(traversal.steps_left, are_all_touched ? STEPS_FOR_UMBRAE : MOST_STEPS);
    } while (seeing != uvec2(0) && !is_over(traversal));

    stretch.zw = traversal.link == TRAVERSED_ALL ? stretch.zw : uvec2(TRAVERSED_ALL);
    uvec2 excused = excusable & ~seeing;
    uvec2 grazing = has_size(target) ? excused : near_their_terminator(excused, place, target);
    uvec2 unsettled = grazing | (traversal.link != TRAVERSED_ALL ? seeing : seeing & touched);
    uvec4 reached = uvec4(unsettled, 0, 0);
    if (has_size(target) && unsettled != uvec2(0)) {
        reached = reached_by(pair, unsettled) & unsettled.xyxy;
    }
    queue_rays(reached.xy & ~reached.zw, has_size(target) ? uvec2(0) : grazing);
    uvec2 counts = uvec2(min(tests, 1), tests) * count_of(receivers);
    return uvec4(OUTPUT == OUTPUT_SHADOW_COUNTS ? counts : share & ~((seeing & ~unsettled) | reached.xy), reached.zw);
}

void main() {
    bool has_pair = pair_index < read_queue(0);
    Pair pair = fetch_pair(has_pair ? pair_index : 0);
    bool is_soft = pair.light < IS_MINOR;
    pair.light &= ~IS_MINOR;
    uvec4 stretch = uvec4(frame.tlas, frame.tlas, TRAVERSED_ALL, TRAVERSED_ALL);
    uvec4 own = has_pair ? trace_shaft(pair, is_soft, stretch) : uvec4(0);
    post(own);
    uvec4 found = sum_of_posts(TEAM_SIZE);
    if (HAS_SIZES) {
        // All have met the same triangles first, but some may have given up sooner.
        post(own.zw != uvec2(0) ? stretch : uvec4(0));
        stretch = uvec4(0);
        for (uint other = 0; other < TEAM_SIZE; other++) {
            stretch = post_of(other).z > stretch.z ? post_of(other) : stretch;
        }
    }
    if (has_pair && member == 0) {
        traced_pairs[pair_index] = Pair(pair.light, pair.packet, found.xy);
        if (HAS_SIZES) {
            queue_cones(found.zw, stretch);
        }
    }
}
