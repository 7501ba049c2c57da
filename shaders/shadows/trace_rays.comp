#version 460
// Traces the single rays that shafts left open: through alpha masks, and where a shaft held too much.

#define UNEVEN_WORK
#include "counters.glsl"
#include "dispatch.glsl"
#include "shadows/pair_target.glsl"
#include "rays/bvh_ray.glsl"

NO_PUSH_CONSTANTS;
TABLE(uint, queue)
TABLE(uint, rays)
buffer TracedPairs { Pair traced_pairs[]; };

void main() {
    if (thread >= read_queue(0)) {
        return;
    }
    uint index = read_rays(thread) / 64;
    uint receiver = read_rays(thread) % 64;
    Pair pair = Pair(traced_pairs[index].light, traced_pairs[index].packet, uvec2(0));
    vec2 counts = vec2(0.0);
    bool blocks = is_blocked(fetch_origin(place_of_packet(pair.packet), receiver).xyz, target_of(pair), counts);

    if (OUTPUT == OUTPUT_SHADOW_COUNTS) {
        atomicAdd(traced_pairs[index].blocked.x, uint(counts.x));
        atomicAdd(traced_pairs[index].blocked.y, uint(counts.y));
    } else if (blocks) {
        atomicOr(traced_pairs[index].blocked[receiver / 32], 1u << (receiver % 32));
    }
    if (loops_were_truncated(frame.tile_size)) {
        counters.ray_was_truncated = 1;
    }
}
