// Where the rays go that estimate a coverage.

#include "shadows/coverage.glsl"

// For one light at one point.
SHARED uint MOST_COVERAGE_RAYS = 128;

// A wide light gives most from its nearest part, so there the samples are even in angle along both axes, and not in area.
struct CoverageSampler {
    bool is_wide;
    vec2 nearest;  // place
    vec2 gap;      // from the point to there, in units of each axis
    vec2 first_angles;
    vec2 last_angles;
};

CoverageSampler sampler_over(Silhouette it) {
    vec2 lengths = vec2(length(it.across), length(it.up)) + 1e-18;
    vec2 nearest = clamp(-it.center * mat2x3(it.across, it.up) / (lengths * lengths), -1.0, 1.0);
    float distance = max(length(way_to(it, nearest)), 1e-3 * length(lengths));
    vec2 gap = distance / lengths;
    return CoverageSampler(min(gap.x, gap.y) < 1.0, nearest, gap, atan((-1.0 - nearest) / gap), atan((1.0 - nearest) / gap));
}

struct CoverageSample {
    vec3 way;
    vec3 weights;  // to add to a `CoverageSum`; 0 if it needs no ray
};

// If no sample so far was above the horizon and this `is_last_chance`, it is the light's highest point.
CoverageSample sample_coverage(CoverageSampler by, Silhouette it, vec3 normal, vec2 random, bool is_last_chance) {
    vec2 slopes = tan(mix(by.first_angles, by.last_angles, random));
    vec2 place = by.is_wide ? clamp(by.nearest + by.gap * slopes, -1.0, 1.0) : sample_place(it, random);
    float area = by.is_wide ? (is_on(it, place) ? (1.0 + slopes.x * slopes.x) * (1.0 + slopes.y * slopes.y) : 0.0) : 1.0;

    vec3 way = way_to(it, place) * inversesqrt(dot(way_to(it, by.nearest), way_to(it, by.nearest)) + 1e-30);
    float inverse_squared = 1.0 / (dot(way, way) + 1e-6);
    float weight = area * max(dot(normal, way), 0.0) * inverse_squared * inverse_squared;
    if (is_last_chance && weight == 0.0) {
        vec2 uphill = normal * mat2x3(it.across, it.up);
        place = 0.99 * (it.is_rectangle ? sign(uphill) : uphill * inversesqrt(dot(uphill, uphill) + 1e-37));
        weight = 1e-12;
    }
    return CoverageSample(way_to(it, place), weight * vec3(1.0, place));
}

// Only a wide light's penumbra is smooth enough for the noise of half of them to show.
uint coverage_rays(CoverageSampler by, float brightness) {
    return rays_for(brightness, by.is_wide ? MOST_COVERAGE_RAYS : MOST_COVERAGE_RAYS / 2);
}
