// What a point sees of its lights. One of three providers answers, by the macro that the program is compiled with.
// Each offers the same:
//
//     Visibility                                   what it keeps for one point
//     has_local, next_local, has_group, next_group_of, note_directional
//                                                  go through the lights, leaving out any that it knows to be hidden
//     is_seen(visibility, target, counts)          for the light that was given last; counts are of rays and tests
//     coverage_of(visibility, target, normal, brightness, jitter, counts)      the same, where lights may have a size

#include "lights/cursor.glsl"
#include "rays/ray_start.glsl"
#include "shadows/coverage_rays.glsl"

#ifdef SHAFTS
#include "shadows/by_shafts.glsl"
#else
#ifndef UNSHADOWED
#include "rays/trace.glsl"
#endif

struct Visibility {
    LightCursor lights;
    RayStart start;
};

void note_directional(inout Visibility it) {}

bool has_local(Visibility it) {
    return has_entry(it.lights);
}

LightEntry next_local(inout Visibility it) {
    return next_entry(it.lights);
}

bool has_group(Visibility it) {
    return HAS_LIGHTCUTS && is_left(it.lights.groups);
}

uint next_group_of(inout Visibility it) {
    return next_group(it.lights);
}

bool is_seen(Visibility it, Target target, inout vec2 counts) {
#ifdef UNSHADOWED
    return true;
#else
    return !HAS_SHADOWS || !is_blocked(it.start, target, counts);
#endif
}

Coverage coverage_of(Visibility it, Target target, vec3 normal, float brightness, vec2 jitter, inout vec2 counts) {
    if (!HAS_SHADOWS || !target.casts_shadows) {
        return ALL_SEEN;
    }
    Silhouette silhouette = silhouette_of(target, it.start.origin);
    CoverageSampler by = sampler_over(silhouette);
    uint count = has_size(target) ? (coverage_rays(by, brightness) + batch.rounds - 1) / batch.rounds : 1;
    CoverageSum sum = CoverageSum(vec3(0.0), vec3(0.0));
    uint turn = 0;
    do {
        vec2 random = lattice_point(turn * batch.rounds + batch.round, count * batch.rounds, jitter);
        CoverageSample ray = sample_coverage(by, silhouette, normal, random, turn + 1 == count && sum.all.x == 0.0);
        ray.weights = float(turn < count) * (has_size(target) ? ray.weights : vec3(1.0, 0.0, 0.0));
        Target point = point_of(target, it.start.origin, ray.way);
        point.casts_shadows = point.casts_shadows && ray.weights.x > 0.0;
        sum.all += ray.weights;
        sum.seen += is_seen(it, point, counts) ? ray.weights : vec3(0.0);
    } while (++turn < count);
    return coverage_from(sum);
}
#endif
