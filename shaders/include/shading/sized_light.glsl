// What a surface reflects of a light with a size; see docs/soft-shadows.md.

#include "bsdf/bsdf.glsl"
#include "shadows/coverage.glsl"

// Of a light that a matte surface can take for a point, as an angular radius.
const float LARGEST_POINT = 0.16;
const float MOST_EDGES_A_SIDE = 16.0;

// A small light as a point, with the surface's horizon through it.
Incident softened(Incident light, Target shape, vec3 normal) {
    // Of the ellipse with the shape's variance, as angles.
    mat2x3 axes = mat2x3(shape.across, shape.up) * ((shape.is_rectangle ? 1.1547 : 1.0) * light.inverse_distance);
    float radius = shape.radius * light.inverse_distance;
    vec3 to_light = light.to_light * light.inverse_distance;
    float reach = min(radius, 1.0) + (HAS_AREAS ? length(normal * axes) : 0.0) + 1e-20;
    float n_dot_l = dot(normal, to_light);
    // The mean of max(t + x, 0) over the unit disc, and its slope, as polynomials.
    float t = clamp(n_dot_l / reach, -1.0, 1.0);
    float mean = 0.5 * t + 0.2122 + t * t * (0.3183 - t * t * (0.0265 + 0.004 * t * t));
    light.n_dot_l = t > -1.0 ? max(reach * mean, max(n_dot_l, 0.0)) : 0.0;
    light.in_front = t > -1.0 ? clamp(0.5 + t * (0.6366 - t * t * (0.0866 + 0.05 * t * t)), 1e-6, 1.0) : 0.0;
    vec2 along = to_light * axes;
    light.variance = 0.25 * radius * radius + (HAS_AREAS ? 0.125 * (dot(axes[0], axes[0]) + dot(axes[1], axes[1]) - dot(along, along)) : 0.0);
    return light;
}

// How many times as large it is as a light that can be taken for a point.
float largeness_of(Bsdf bsdf, Incident light, Target shape) {
    return angular_size(light, shape) / (min(bsdf_scale(bsdf, light.to_light * light.inverse_distance).largest_point, LARGEST_POINT) + 1e-9);
}

// The share of a light that is taken by its outline. The rest is taken as a point, and no seam shows between the two.
float share_by_outline(float largeness) {
    return clamp(4.0 * largeness - 3.0, 0.0, 1.0);
}

// Anticlockwise from 0 to 4. An ellipse's corners lie at `radius`.
vec2 outline_at(Silhouette it, float sides, float radius) {
    return it.is_rectangle ? clamp(2.0 - abs(2.0 * sides - vec2(3.0, 5.0)), -1.0, 1.0) : radius * cos_sin(0.25 * sides);
}

// Twice one edge's part of Lambert's formula, between two unit vectors.
vec3 edge_integral(vec3 from, vec3 to) {
    vec3 normal = cross(from, to - from);
    float sine = sqrt(dot(normal, normal) + 1e-30);
    return normal * (atan(sine, dot(from, to)) / sine);
}

// Over the part above the horizon. Corners below it are moved onto it, where their edges cancel.
LobeVectors integrate_outline(Bsdf bsdf, Silhouette it, uint edges_a_side) {
    vec3 horizon = bsdf.normal * mat3(it.across, it.up, it.center);
    vec2 uphill = horizon.xy / (dot(horizon.xy, horizon.xy) + 1e-37);
    uint count = 4 * edges_a_side;
    // The polygon has the ellipse's area.
    float turn = 0.5 * PI / float(edges_a_side);
    float radius = sqrt(turn / sin(turn));

    LobeVectors sum = LobeVectors(vec3(0.0), vec3(0.0), vec3(0.0));
    LobeVectors before = sum;
    vec2 last = vec2(0.0);
    bool may_cross = false;
    uint corner = 0;
    do {
        vec2 next = outline_at(it, float(corner < count ? corner : 0) / float(edges_a_side), radius);
        vec2 heights = horizon.xy * mat2(last, next) + horizon.z;
        bool crosses = may_cross && (heights.x > 0.0) != (heights.y > 0.0);
        vec2 place = crosses ? mix(last, next, heights.x / (heights.x - heights.y)) : next - uphill * min(heights.y, 0.0);
        LobeVectors now = bsdf_vectors(bsdf, direction_of(way_to(it, place)));
        sum.matte += edge_integral(before.matte, now.matte);
        sum.highlight += edge_integral(before.highlight, now.highlight);
        sum.coat += edge_integral(before.coat, now.coat);
        before = now;
        last = next;
        may_cross = !crosses;
        corner += uint(!crosses);
    } while (corner <= count);
    float scale = dot(it.center, cross(it.across, it.up)) < 0.0 ? -0.5 : 0.5;
    return LobeVectors(scale * sum.matte, scale * sum.highlight, scale * sum.coat);
}

vec2 nearest_place(Silhouette it, vec3 direction) {
    vec2 place = place_towards(it, direction).xy;
    return it.is_rectangle ? clamp(place, -1.0, 1.0) : place * inversesqrt(max(dot(place, place), 1.0));
}

// As `bsdf_weights`, times the fade, what is seen and `share_by_outline`. `origin` is relative to the eye.
vec4 outline_weights(Bsdf bsdf, Incident light, Target shape, vec3 origin, Coverage seen) {
    Silhouette it = silhouette_of(shape, origin);
    float size = min(angular_size(light, shape), 2.0);
    float largeness = largeness_of(bsdf, light, shape);
    float for_roundness = it.is_rectangle ? 1.0 : clamp(2.0 * largeness - 1.0, 2.0, MOST_EDGES_A_SIDE);
    float for_straightness = 2.0 * size / (bsdf_scale(bsdf, light.to_light * light.inverse_distance).longest_edge + 1e-9);
    LobeVectors integrals = integrate_outline(bsdf, it, uint(ceil(clamp(for_straightness, for_roundness, MOST_EDGES_A_SIDE))));
    OutlineWeights outline = bsdf_outline(bsdf, integrals);

    float width = bsdf_scale(bsdf, outline.brightest).width / (size + 1e-9);
    float of_highlight = share_around(seen, it, nearest_place(it, outline.brightest), nearest_place(it, integrals.matte), width);
    return outline.weights * (light.radiance * share_by_outline(largeness) * vec4(vec3(HAS_SHADOWS ? of_highlight : 1.0), seen.share));
}
