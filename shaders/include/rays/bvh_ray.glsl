// Is this segment blocked? Answered by traversing our own BVH.

#include "features.glsl"
#include "rays/alpha_masks.glsl"
#include "rays/bvh.glsl"
#include "rays/ray_start.glsl"

// Traverses one leg until a crossing ends it or the traversal is over, and returns which.
bool trace_leg(inout RayProgress progress, inout Traversal traversal, Shaft ray, uint own_body, inout vec2 counts) {
    uint hits = 0;
    do {
        mat3 corners;
        uint triangle;
        bool is_triangle = advance(traversal, ray, corners, triangle);
        Shadow shadow = shadow_of(ray, corners);
        bool is_crossing = is_triangle && holds_center(shadow);
        if (HAS_ALPHA_MASKS) {
            if (is_crossing && traversal.placement.alpha_mask != 0) {
                is_crossing = is_solid(traversal.placement.alpha_mask, triangle, crossing(shadow));
            }
        }
        bool is_own = traversal.placement.body == own_body;
        hits += uint(ends_leg(progress, is_crossing, is_own, distance_to(shadow, ray)));
        counts.y += float(is_triangle);
        bool skips_mesh = !heeds_other_bodies(progress) && !is_own && !is_triangle && !is_over(traversal);
        traversal.link = skips_mesh ? traversal.placement.link_after : traversal.link;
    } while (hits == 0 && !is_over(traversal));
    return hits > 0;
}

// Goes on until the light is SEEN or BLOCKED, or the traversal has no steps left.
void trace(inout RayProgress progress, inout Traversal traversal, RayStart start, Target target, inout vec2 counts) {
    do {
        Shaft ray = shaft_of(origin_of_leg(progress, start), vec3(0.0), end_of_leg(progress, start, target));
        bool is_hit = trace_leg(progress, traversal, ray, start.body, counts);
        bool is_done = is_hit || traversal.link == TRAVERSED_ALL;
        progress.leg = is_done ? next_leg(progress, is_hit, start, target) : progress.leg;
        traversal.link = is_done ? frame.tlas : traversal.link;
    } while (progress.leg < SEEN && traversal.steps_left > 0);
}

// `counts` are of rays and of triangle tests.
bool is_blocked(RayStart start, Target target, inout vec2 counts) {
    RayProgress progress = RayProgress(PLAIN, vec2(0.0));
    Traversal traversal = start_traversal(target.casts_shadows, ANY_STEPS);
    counts.x += float(target.casts_shadows);
    trace(progress, traversal, start, target, counts);
    return progress.leg == BLOCKED;
}
