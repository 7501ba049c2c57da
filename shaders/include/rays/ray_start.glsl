// Where a point's shadow rays start, and the one exception to what blocks them: a smooth surface does not shadow itself
// merely because it is made of facets. docs/shadows.md gives the rule, and `scene/rays/casters.rs` is its twin.

#include "rays/body.glsl"
#include "rays/target.glsl"

// It is the same for every light, which is what lets a tile's rays be traced together.
struct RayStart {
    vec3 origin;       // just off the triangle, relative to the eye
    vec3 face_normal;  // the triangle's own, on the side that is shaded
    vec3 lift;         // along the smooth normal, up to the curved surface; 0 where that is not above the triangle
    uint body;
};

// The sine of a light's elevation over a facet below which a ray may enter that facet, with room for packed normals.
const float GRAZING = 0.01;
// The steepest side of a valley between facets, such as the diagonal of a bent quad.
const float VALLEY_SLOPE = 0.6;
// Crossings whose distances differ by less than this share are one: at a shared edge, or in two leaves of a sliver.
const float SAME_CROSSING = 0.01;

// The sine below which a ray may enter the other side of a valley, where the two normals are `bend` apart.
float valley_elevation(float bend) {
    return min(0.04 + 2.0 * bend, 0.3);
}

vec3 way_to(Target target, RayStart start) {
    return target.place.xyz - target.place.w * start.origin;
}

// Whether the light is low over the facet or behind it, but in front of the curved surface. Only then does the
// exception apply.
bool is_near_terminator(RayStart start, Target target) {
    vec3 to_light = normalize(way_to(target, start));
    vec3 normal = start.lift / max(length(start.lift), 1e-30);
    return start.lift != vec3(0.0) && dot(normal, to_light) > -GRAZING
        && dot(start.face_normal, to_light) < valley_elevation(distance(normal, start.face_normal));
}

// A shadow ray is the first of these legs. If that is blocked near the terminator, the others tell whether only facets
// are the cause, and each can confirm the shadow.
const uint PLAIN = 0;    // from the origin to the light
const uint LIFTED = 1;   // from the curved surface to the light, which must not cross the same body
const uint COUNTED = 2;  // the plain leg again, which may enter its own body and leave it, and cross nothing else
const uint LEVEL = 3;    // along the facet, which must meet the body sooner: a valley's side rises gently from there
const uint RISING = 4;   // from the origin to the curved surface, which must not be beyond a wall of the same body
const uint SEEN = 5;
const uint BLOCKED = 6;

struct RayProgress {
    uint leg;
    vec2 excused;  // the distances at which the counted leg has crossed its own body, or 0
};

// Of the light over the facet, and above 0 only if the ray does not enter that.
float elevation(RayStart start, vec3 way) {
    return dot(start.face_normal, way) * inversesqrt(dot(way, way) + 1e-37) - GRAZING;
}

vec3 origin_of_leg(RayProgress progress, RayStart start) {
    return start.origin + (progress.leg == LIFTED ? start.lift : vec3(0.0));
}

// As `Target.place`.
vec4 end_of_leg(RayProgress progress, RayStart start, Target target) {
    vec3 way = way_to(target, start);
    float entry = progress.excused.y > 0.0 ? min(progress.excused.x, progress.excused.y) : progress.excused.x;
    float sine = elevation(start, way);
    vec3 to_foot = (way - start.face_normal * (sine * length(way))) * (entry * (1.0 - sine / VALLEY_SLOPE));
    return progress.leg == LEVEL ? vec4(start.origin + to_foot, 1.0)
        : progress.leg == RISING ? vec4(start.origin + start.lift, 1.0) : target.place;
}

bool heeds_other_bodies(RayProgress progress) {
    return progress.leg == PLAIN || progress.leg == COUNTED;
}

// Whether a crossing ends the leg. They come in any order.
bool ends_leg(inout RayProgress progress, bool is_crossing, bool is_own_body, float distance) {
    bool is_counted = is_crossing && is_own_body && progress.leg == COUNTED;
    bool is_new = is_counted && !any(lessThan(abs(progress.excused - distance), SAME_CROSSING * progress.excused));
    bool is_third = is_new && progress.excused.y > 0.0;
    progress.excused = is_new ? vec2(max(distance, 1e-30), progress.excused.x) : progress.excused;
    return is_counted ? is_third : is_crossing && (is_own_body || heeds_other_bodies(progress));
}

uint next_leg(RayProgress progress, bool was_hit, RayStart start, Target target) {
    uint after_plain = !was_hit ? SEEN : is_near_terminator(start, target) ? LIFTED : BLOCKED;
    bool skips_level = progress.leg == COUNTED && elevation(start, way_to(target, start)) <= 0.0;
    bool is_blocked = was_hit != (progress.leg == LEVEL);
    return progress.leg == PLAIN ? after_plain : is_blocked ? BLOCKED : skips_level ? RISING : progress.leg + 1;
}
