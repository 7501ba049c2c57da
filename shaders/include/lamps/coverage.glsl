// The share of a pixel that an outline covers. `homography` maps the unit circle or square to pixels, and `pixel` is
// the pixel's centre.

#include "math.glsl"

const uint DISC_SIDES = 16;
// Of the polygon that has the area of the unit circle.
const float CIRCUMRADIUS = 1.0130030;

// The signed area within the unit square that lies under an edge.
float area_under(vec2 from, vec2 to) {
    vec2 xs = clamp(vec2(from.x, to.x), 0.0, 1.0);
    vec2 ys = from.y + (to.y - from.y) * clamp((xs - from.x) / (to.x != from.x ? to.x - from.x : 1.0), 0.0, 1.0);
    vec2 span = vec2(min(ys.x, ys.y), max(ys.x, ys.y));
    vec2 inside = clamp(span, 0.0, 1.0);
    float integral = 0.5 * (inside.y - inside.x) * (inside.y + inside.x) + max(span.y - max(span.x, 1.0), 0.0);
    return (xs.y - xs.x) * (span.y - span.x > 1e-6 ? integral / (span.y - span.x) : inside.x);
}

// Exactly, by Green's theorem, so that the pixels of an outline add up to its area however thin it is.
float polygon_coverage(mat3 homography, bool is_square, vec2 pixel) {
    vec2 vertex = is_square ? vec2(1.0) : vec2(CIRCUMRADIUS, 0.0);
    vec2 turn = is_square ? vec2(0.0, 1.0) : vec2(cos(2.0 * PI / DISC_SIDES), sin(2.0 * PI / DISC_SIDES));
    vec3 at = homography * vec3(vertex, 1.0);
    vec2 first = at.xy / at.z - pixel + 0.5, from = first;
    float area = 0.0;
    for (uint left = is_square ? 4 : DISC_SIDES; left > 0; left--) {
        vertex = mat2(turn, -turn.y, turn.x) * vertex;
        at = homography * vec3(vertex, 1.0);
        vec2 to = left == 1 ? first : at.xy / at.z - pixel + 0.5;
        area += area_under(from, to);
        from = to;
    }
    // Beside the outline the edges cancel only to rounding, which a bright lamp would show.
    return abs(area) > 2e-6 ? min(abs(area), 1.0) : 0.0;
}

// Of the side of `line` on which it is positive.
float half_plane_coverage(vec3 line, vec2 pixel) {
    return clamp(0.5 + dot(line, vec3(pixel, 1.0)) / (length(line.xy) + 1e-30), 0.0, 1.0);
}

// By the distance to its edges. This holds for an outline that reaches behind the eye too.
float wide_coverage(mat3 homography, bool is_square, vec2 pixel) {
    // The rows of its inverse, to a positive factor.
    float side = sign(determinant(homography));
    vec3 u = side * cross(homography[1], homography[2]);
    vec3 v = side * cross(homography[2], homography[0]);
    vec3 w = side * cross(homography[0], homography[1]);
    vec2 outwards = vec3(pixel, 1.0) * mat2x3(u, v);
    outwards /= length(outwards) + 1e-30;
    vec3 across = is_square ? u : mat2x3(u, v) * outwards;
    vec2 slabs = vec2(
        half_plane_coverage(w - across, pixel) + half_plane_coverage(w + across, pixel),
        half_plane_coverage(w - v, pixel) + half_plane_coverage(w + v, pixel));
    slabs = max(slabs - 1.0, 0.0);
    return abs(side) * slabs.x * (is_square ? slabs.y : 1.0);
}

// Of a square with this `side` around the origin.
float splat_coverage(float side, vec2 pixel) {
    vec2 overlap = clamp(0.5 * side + 0.5 - abs(pixel), 0.0, 1.0);
    return overlap.x * overlap.y;
}
