#version 460
// Finds how much of its light a receiver in a penumbra sees, by rasterising the triangles in its cone into a mask.
// Where they are many, have holes or may be the receiver's own facets, or the light is too wide for an even lattice,
// it leaves the cone to rays.

#include "counters.glsl"
#include "dispatch.glsl"
#include "rays/bvh.glsl"
#include "shadows/coverage_mask.glsl"
#include "shadows/coverage_rays.glsl"
#include "shadows/pair_target.glsl"
#include "shadows/receiver.glsl"

NO_PUSH_CONSTANTS;
uniform CapacityBlock { QueueCapacities room; };
TABLE(uint, queue)
TABLE(uvec4, penumbrae)
buffer TracedPairs { Pair traced_pairs[]; };
buffer Rays { uint rays[]; };  // each cone is replaced by its coverage
writeonly buffer SampledCones { uint sampled_cones[]; };

// By now rays are cheaper.
const uint MOST_STEPS = 512;

// What a triangle hides, seen from the cone's tip.
struct Caster {
    mat3x4 edges;  // see `half_plane`
    vec4 plane;  // a unit normal that points away, and the distance
    bool may_hide;
    bool cuts_light;  // with its plane, so that a part of the light is in front of it
};

Caster caster_of(mat3 corners, Shaft cone, Target target, Lattice lattice) {
    vec3 a = corners[0], b = corners[1], c = corners[2];
    vec3 normal = normal_of(corners);
    float side = dot(normal, a) < 0.0 ? -1.0 : 1.0;
    normal *= side * inversesqrt(dot(normal, normal) + 1e-37);
    mat3 edges = side * mat3(cross(a + b, b - a) * lattice.to_way, cross(b + c, c - b) * lattice.to_way, cross(c + a, a - c) * lattice.to_way);

    vec3 middle = vec3(0.5 * LATTICE - 0.5, 1.0);
    vec3 greatest = middle * edges + vec3(middle.xy, 0.0) * mat3(abs(edges[0]), abs(edges[1]), abs(edges[2]));
    vec2 height = light_height(cone, normal, a);
    float reach = support(target, normal);
    bool may_hide = all(greaterThan(greatest, vec3(0.0))) && height.x + reach > height.y;
    return Caster(
        mat3x4(half_plane(edges[0]), half_plane(edges[1]), half_plane(edges[2])), vec4(normal, dot(normal, a)),
        may_hide, height.x < reach && target.place.w > 0.0);
}

Spans spans_in(Caster caster, uint band) {
    vec4 rows = rows_of(band);
    return clipped(clipped(clipped(WHOLE_ROWS, rows, caster.edges[0]), rows, caster.edges[1]), rows, caster.edges[2]);
}

// The samples whose rays meet the caster before they reach the light: before its rim's plane, and outside a ball.
uvec4 hidden_by_cut(Caster caster, Lattice lattice, vec3 center, float radius, uint band) {
    vec4 rows = rows_of(band);
    vec3 rates = caster.plane.xyz * lattice.to_way;
    float depth = 1.0 - radius * radius / dot(center, center);
    Spans before_rim = clipped(spans_in(caster, band), rows, half_plane(depth * rates - vec3(0.0, 0.0, caster.plane.w)));

    // From the ball's centre to where a ray meets the plane, times its rate.
    mat3 offsets = (caster.plane.w * lattice.to_way - outerProduct(center, rates)) / (radius + 1e-30);
    mat3 form = transpose(offsets) * offsets - outerProduct(rates, rates);
    Spans in_ball = between_roots(max(form[0].x, 1e-30), form[0].y * rows + form[0].z, (form[1].y * rows + 2.0 * form[1].z) * rows + form[2].z);
    return bits_of(before_rim) & ~(bits_of(in_ball) * uint(radius > 0.0));
}

void rasterise(inout Mask open, Caster caster, Lattice lattice, vec3 center, float radius) {
    if (!caster.cuts_light) {
        for (uint band = 0; band < 4; band++) {
            open.bands[band] &= ~bits_of(spans_in(caster, band));
        }
        return;
    }
    // The bands go round, so that none is found by a variable index.
    uint band = 0;
    do {
        open.bands = uvec4[](open.bands[1], open.bands[2], open.bands[3], open.bands[0] & ~hidden_by_cut(caster, lattice, center, radius, band));
    } while (++band < 4);
}

// Whether `is_near_terminator` may hold for any point of the light.
bool may_graze(RayStart start, vec3 normal, Target target, vec3 way) {
    float lowest = (dot(start.face_normal, way) - support(target, start.face_normal)) / (length(way) + length(extent_of(target)));
    return start.lift != vec3(0.0) && lowest < valley_elevation(distance(normal, start.face_normal));
}

void main() {
    if (thread >= read_queue(0)) {
        return;
    }
    uint slot = room.capacities[RAY_QUEUE] + thread;
    QueuedRay ray = unpack_ray(rays[slot]);
    Pair pair = fetch_pair(ray.pair);
    Target target = target_of(pair);
    uvec3 place = place_of_packet(pair.packet);
    RayStart start = fetch_start(place, ray.receiver);
    vec3 normal = smooth_normal(fetch_facet(place, ray.receiver));
    Silhouette silhouette = silhouette_of(target, start.origin);
    Lattice lattice = lattice_over(silhouette, jitter_at(pixel_of(place, ray.receiver), pair.light));
    // Of a wide light, even a mask with no sample above the horizon says little, and any caster may matter.
    bool is_wide = sampler_over(silhouette).is_wide;
    Mask lit = lit_mask(silhouette, lattice, normal);
    lit.bands[0].x |= uint(is_wide);
    Mask open = lit;

    uint excused_body = may_graze(start, normal, target, silhouette.center) ? start.body : NO_BODY;
    bool is_outside = target.place.w == 0.0 || length(silhouette.center) > target.radius;
    Shaft cone = shaft_of(start.origin, vec3(0.0), target.place, extent_of(target), true);
    uvec4 stretch = read_penumbrae(2 * ray.pair + 1);
    Traversal traversal = resume_traversal(is_outside && !is_empty(lit) ? stretch.x : TRAVERSED_ALL, stretch.y, MOST_STEPS);
    uint tests = 0;
    uint needs_rays = 0;
    do {
        // No caster follows the last one's placement.
        traversal.placement.link_after = traversal.placement.link_after == stretch.z ? TRAVERSED_ALL : traversal.placement.link_after;
        mat3 corners;
        uint triangle;
        bool is_triangle = advance(traversal, cone, corners, triangle);
        Caster caster = caster_of(corners, cone, target, lattice);
        bool is_rasterised = !is_wide && !(HAS_ALPHA_MASKS && traversal.placement.alpha_mask != 0) && traversal.placement.body != excused_body;
        if (is_triangle && caster.may_hide && is_rasterised) {
            rasterise(open, caster, lattice, silhouette.center, target.radius);
        }
        needs_rays += uint(is_triangle && caster.may_hide && !is_rasterised);
        tests += uint(is_triangle);
        bool was_last = traversal.last_leaf == stretch.w && traversal.placement.link_after == TRAVERSED_ALL;
        traversal.link = was_last ? TRAVERSED_ALL : traversal.link;
    } while (needs_rays == 0 && !is_empty(open) && !is_over(traversal));

    if (OUTPUT == OUTPUT_SHADOW_COUNTS) {
        atomicAdd(traced_pairs[ray.pair].blocked.y, tests);
    }
    if (!is_empty(open) && (needs_rays > 0 || traversal.link != TRAVERSED_ALL)) {
        uint number = atomicAdd(counters.queued[SAMPLING_QUEUE], 1);
        if (number < room.capacities[SAMPLING_QUEUE]) {
            sampled_cones[number] = slot;
        }
    } else {
        rays[slot] = pack_coverage(is_outside ? coverage_from(silhouette, lattice, normal, lit, open) : ALL_SEEN);
    }
}
