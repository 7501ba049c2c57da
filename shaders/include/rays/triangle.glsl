// The shadow of a triangle is a volume with four sides: its own plane, and one through each edge and the
// light. A segment to the light crosses the triangle just if it starts in there.

#include "rays/shaft.glsl"

// Points relative to the shaft's centre are inside where all four planes give less than 0.
struct Shadow {
    vec4 face;
    vec4 edges[3];  // each opposite the corner of its number
};

// The neighbour across this edge gets the very same numbers with the other sign, so no light slips between
// the two. The plane is also moved out by its rounding error, which closes corners and seams.
vec4 edge_plane(Shaft shaft, vec3 from, vec3 to, float side) {
    vec3 middle = 0.5 * (from + to);
    vec3 normal = side * cross(to - from, shaft.light.xyz - shaft.light.w * middle);
    bool is_light_nearer = shaft.light.w * dot(middle, middle) > dot(shaft.light.xyz, shaft.light.xyz);
    vec3 through = is_light_nearer ? shaft.light.xyz : middle;
    return vec4(normal, -dot(normal, through) - 3e-7 * dot(abs(normal), abs(through) + shaft.half_size));
}

// A needle's normal is accurate only if its short edge is one of the two.
vec3 normal_of(mat3 corners) {
    vec3 ab = corners[1] - corners[0], ca = corners[0] - corners[2];
    return cross(corners[2] - corners[1], dot(ab, ab) < dot(ca, ca) ? -ab : ca);
}

// Of the light's centre over a plane through `corner`, and its error bound. The segment is open: a light that lies in
// the plane is not behind it.
vec2 light_height(Shaft shaft, vec3 normal, vec3 corner) {
    vec3 magnitudes = abs(shaft.light.xyz) + shaft.light.w * (abs(corner) + abs(shaft.center));
    return vec2(dot(normal, shaft.light.xyz - shaft.light.w * corner), 5e-7 * dot(abs(normal), magnitudes));
}

// `side` is that of the triangle's normal which the light is on.
Shadow shadow_on_side(Shaft shaft, mat3 corners, float side) {
    vec3 a = corners[0], b = corners[1], c = corners[2], normal = normal_of(corners);
    return Shadow(
        side * vec4(normal, -dot(normal, a)),
        vec4[](edge_plane(shaft, b, c, side), edge_plane(shaft, c, a, side), edge_plane(shaft, a, b, side)));
}

// The corners are relative to the shaft's centre.
Shadow shadow_of(Shaft shaft, mat3 corners) {
    vec2 height = light_height(shaft, normal_of(corners), corners[0]);
    return shadow_on_side(shaft, corners, abs(height.x) > height.y ? sign(height.x) : 0.0);
}

float above(vec4 plane, vec3 point) {
    return fma(plane.x, point.x, fma(plane.y, point.y, fma(plane.z, point.z, plane.w)));
}

bool holds(Shadow shadow, vec3 point) {
    // All four are negative just if the sign bit survives. A face with no side gives 0 of either sign.
    int edges = floatBitsToInt(above(shadow.edges[0], point)) & floatBitsToInt(above(shadow.edges[1], point))
        & floatBitsToInt(above(shadow.edges[2], point));
    return edges < 0 && above(shadow.face, point) < 0.0;
}

bool holds_center(Shadow shadow) {
    return max(max(shadow.face.w, shadow.edges[0].w), max(shadow.edges[1].w, shadow.edges[2].w)) < 0.0;
}

float lowest(vec4 plane, vec3 half_size) {
    return plane.w - dot(abs(plane.xyz), half_size);
}

bool may_hold_any(Shadow shadow, vec3 half_size) {
    float edges = max(lowest(shadow.edges[0], half_size), max(lowest(shadow.edges[1], half_size), lowest(shadow.edges[2], half_size)));
    return max(lowest(shadow.face, half_size), edges) < 0.0;
}

// The weights of the three corners where the ray from the centre crosses.
vec3 crossing(Shadow shadow) {
    vec3 volumes = vec3(shadow.edges[0].w, shadow.edges[1].w, shadow.edges[2].w);
    return volumes / (volumes.x + volumes.y + volumes.z);
}

// How far along that ray it crosses, in units of the way to the light.
float distance_to(Shadow shadow, Shaft shaft) {
    return -shadow.face.w / dot(shadow.face.xyz, shaft.light.xyz);
}
