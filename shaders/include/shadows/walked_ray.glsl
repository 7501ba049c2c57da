// Is this segment blocked? Answered by walking our own tree.

#include "features.glsl"
#include "shadows/cut_outs.glsl"
#include "shadows/target.glsl"
#include "shadows/tree.glsl"

// `counts` are of rays and of triangle tests.
bool is_blocked(vec3 origin, Target target, inout vec2 counts) {
    Shaft ray = shaft_of(origin, vec3(0.0), target.place);
    Walk walk = start_walk(target.casts_shadows, 0);
    uint hits = 0;
    counts.x += float(target.casts_shadows);
    do {
        Shadow shadow;
        uint triangle;
        bool is_triangle = advance(walk, ray, shadow, triangle);
        bool is_hit = is_triangle && holds_center(shadow);
        if (HAS_CUT_OUT_CASTERS) {
            if (is_hit && walk.cut_out != 0) {
                is_hit = is_solid(walk.cut_out, triangle, crossing(shadow));
            }
        }
        counts.y += float(is_triangle);
        hits += uint(is_hit);
    } while (hits == 0 && !is_over(walk));
    return hits > 0;
}
