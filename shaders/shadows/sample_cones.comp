#version 460
// Finds how much of its light a receiver sees by rays to a lattice of its points. A team shares the rays of one cone.

#include "counters.glsl"
#include "dispatch.glsl"
#include "rays/bvh_ray.glsl"
#include "shadows/coverage_rays.glsl"
#include "shadows/pair_target.glsl"
#include "shadows/receiver.glsl"
#include "team.glsl"

NO_PUSH_CONSTANTS;
uniform CapacityBlock { QueueCapacities room; };
TABLE(uint, queue)
TABLE(uint, sampled_cones)
buffer TracedPairs { Pair traced_pairs[]; };
buffer Rays { uint rays[]; };  // each cone is replaced by its coverage

// For all the rays of a thread. It keeps eight lanes within a software device's 65,535 turns, however they diverge.
const uint MOST_STEPS = 4096;

// Of the rays that got to their end.
CoverageSum trace_share(QueuedRay ray, inout uint unfinished) {
    Pair pair = fetch_pair(ray.pair);
    Target target = target_of(pair);
    uvec3 place = place_of_packet(pair.packet);
    RayStart start = fetch_start(place, ray.receiver);
    vec3 normal = smooth_normal(fetch_facet(place, ray.receiver));
    Silhouette silhouette = silhouette_of(target, start.origin);
    vec2 jitter = jitter_at(pixel_of(place, ray.receiver), pair.light);
    CoverageSampler by = sampler_over(silhouette);
    uint count = (coverage_rays(by, brightness_of(pair, start.origin)) + TEAM_SIZE - 1) / TEAM_SIZE;

    CoverageSum sum = CoverageSum(vec3(0.0), vec3(0.0));
    vec2 counts = vec2(0.0);
    Traversal traversal = start_traversal(true, MOST_STEPS);
    uint turn = 0;
    do {
        // Each thread has a stretch of the lattice, so that those that are left out lie all over the light.
        vec2 random = lattice_point(member * count + turn, count * TEAM_SIZE, jitter);
        bool is_last_chance = member == 0 && turn + 1 == count && sum.all.x == 0.0;
        CoverageSample it = sample_coverage(by, silhouette, normal, random, is_last_chance);
        it.weights *= float(turn < count);
        Target point = point_of(target, start.origin, it.way);
        RayProgress progress = RayProgress(PLAIN, vec2(0.0));
        traversal = start_traversal(it.weights.x > 0.0 && point.casts_shadows, traversal.steps_left);
        trace(progress, traversal, start, point, counts);
        sum.all += progress.leg >= SEEN ? it.weights : vec3(0.0);
        sum.seen += progress.leg == SEEN ? it.weights : vec3(0.0);
        unfinished += uint(progress.leg < SEEN && turn == 0);
        counts.x += float(it.weights.x > 0.0);
    } while (++turn < count && traversal.steps_left > 0);

    if (OUTPUT == OUTPUT_SHADOW_COUNTS) {
        atomicAdd(traced_pairs[ray.pair].blocked.x, uint(counts.x));
        atomicAdd(traced_pairs[ray.pair].blocked.y, uint(counts.y));
    }
    return sum;
}

vec4 team_sum(vec4 own) {
    post(floatBitsToUint(own));
    vec4 sum = vec4(0.0);
    for (uint other = 0; other < TEAM_SIZE; other++) {
        sum += uintBitsToFloat(post_of(other));
    }
    return sum;
}

void main() {
    bool has_cone = thread / TEAM_SIZE < read_queue(0);
    uint cone = has_cone ? read_sampled_cones(thread / TEAM_SIZE) : 0;
    uint queued = rays[cone];
    uint unfinished = 0;
    CoverageSum own = CoverageSum(vec3(0.0), vec3(0.0));
    if (has_cone) {
        own = trace_share(unpack_ray(queued), unfinished);
    }
    vec4 all = team_sum(vec4(own.all, unfinished));
    vec4 seen = team_sum(vec4(own.seen, 0.0));
    if (!has_cone || member != 0) {
        return;
    }
    // Where a thread has not finished even its first ray, a single ray that can be carried on has to decide.
    bool is_too_long = all.w > 0.0;
    rays[cone] = pack_coverage(is_too_long ? ALL_SEEN : coverage_from(CoverageSum(all.xyz, seen.xyz)));
    uint slot = is_too_long ? atomicAdd(counters.queued[RAY_QUEUE], 1) : ~0u;
    if (slot < room.capacities[RAY_QUEUE]) {
        rays[slot] = queued;
    }
}
