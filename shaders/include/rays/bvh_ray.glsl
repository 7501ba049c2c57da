// Is this segment blocked? Answered by traversing our own BVH.

#include "features.glsl"
#include "rays/alpha_masks.glsl"
#include "rays/bvh.glsl"
#include "rays/target.glsl"

// `counts` are of rays and of triangle tests.
bool is_blocked(vec3 origin, Target target, inout vec2 counts) {
    Shaft ray = shaft_of(origin, vec3(0.0), target.place);
    Traversal traversal = start_traversal(target.casts_shadows, 0);
    uint hits = 0;
    counts.x += float(target.casts_shadows);
    do {
        Shadow shadow;
        uint triangle;
        bool is_triangle = advance(traversal, ray, shadow, triangle);
        bool is_hit = is_triangle && holds_center(shadow);
        if (HAS_ALPHA_MASKS) {
            if (is_hit && traversal.alpha_mask != 0) {
                is_hit = is_solid(traversal.alpha_mask, triangle, crossing(shadow));
            }
        }
        counts.y += float(is_triangle);
        hits += uint(is_hit);
    } while (hits == 0 && !is_over(traversal));
    return hits > 0;
}
