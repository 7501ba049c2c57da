#version 460
// Traces the single rays that shafts left open: through alpha masks, near a terminator, and where a shaft held too
// much. A ray takes only so many steps in one pass, and the next carries it on.

#include "counters.glsl"
#include "dispatch.glsl"
#include "shadows/pair_target.glsl"
#include "rays/bvh_ray.glsl"
#include "shadows/receiver.glsl"

struct RayPass {
    uint index;
    uint count;
};
NO_PUSH_CONSTANTS;
uniform PassBlock { RayPass ray_pass; };
TABLE(uint, queue)
TABLE(uint, rays)
buffer TracedPairs { Pair traced_pairs[]; };

struct PausedRay {
    uint link;
    uint leaf_and_leg;  // the placement's leaf times 8, plus the leg
    vec2 excused;
};
// Only where there are several passes.
buffer PausedRays { PausedRay paused_rays[]; };

// It keeps eight lanes within a software device's 65,535 turns, however they diverge.
const uint STEPS_PER_PASS = 4096;

void main() {
    if (thread >= read_queue(0)) {
        return;
    }
    QueuedRay ray = unpack_ray(read_rays(thread));
    Pair pair = Pair(traced_pairs[ray.pair].light, traced_pairs[ray.pair].packet, uvec2(0));
    Target target = point_target_of(pair, fetch_packet(pair.packet));
    RayProgress progress = RayProgress(ray.first_leg, vec2(0.0));
    Traversal traversal = start_traversal(true, STEPS_PER_PASS);
    if (ray_pass.index > 0) {
        PausedRay paused = paused_rays[thread];
        progress = RayProgress(paused.leaf_and_leg % 8, paused.excused);
        traversal = resume_traversal(paused.link, paused.leaf_and_leg / 8, STEPS_PER_PASS);
    }
    if (progress.leg >= SEEN) {
        return;
    }
    vec2 counts = vec2(ray_pass.index == 0, 0.0);
    trace(progress, traversal, fetch_start(place_of_packet(pair.packet), ray.receiver), target, counts);

    if (OUTPUT == OUTPUT_SHADOW_COUNTS) {
        atomicAdd(traced_pairs[ray.pair].blocked.x, uint(counts.x));
        atomicAdd(traced_pairs[ray.pair].blocked.y, uint(counts.y));
    } else if (progress.leg == BLOCKED) {
        atomicOr(traced_pairs[ray.pair].blocked[ray.receiver / 32], 1u << (ray.receiver % 32));
    }
    if (ray_pass.index + 1 < ray_pass.count) {
        paused_rays[thread] = PausedRay(traversal.link, 8 * traversal.placement.leaf + progress.leg, progress.excused);
    } else if (progress.leg < SEEN) {
        counters.ray_is_unfinished = 1;
        counters.overflow = 1;
    }
}
