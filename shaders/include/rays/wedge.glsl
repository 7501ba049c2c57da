// The shadow of a triangle under a light with a size. Each edge's plane widens to a wedge, within which lies the
// penumbra (Akenine-Moller and Assarsson, "Approximate Soft Shadows on Arbitrary Surfaces using Penumbra Wedges").

#include "rays/target.glsl"
#include "rays/triangle.glsl"

// Edge planes give their wedge's sides as 1 and -1. A light with no size has no wedges, and its limits are 0.
struct SoftShadow {
    Shadow shadow;
    float umbra;     // behind the face, all of the light is hidden where all edges are below this
    float penumbra;  // and some of it may be where they are below this
    float reversed;  // a light that reaches through the face's plane also casts in front of it, where they are above this
};

const float NOWHERE = -3e38;

// It holds for every point of the shaft's box.
vec4 widened(vec4 plane, Shaft shaft, Target target, vec3 from, vec3 to) {
    float by_box = (target.radius + length(target.across) + length(target.up)) * length(shaft.half_size) * distance(from, to);
    return has_size(target) ? plane / (support(target, cross(from, to - from)) + by_box + 1e-24) : plane;
}

SoftShadow soft_shadow_of(Shaft shaft, Target target, mat3 corners) {
    vec3 normal = normal_of(corners);
    vec2 height = light_height(shaft, normal, corners[0]);
    Shadow it = shadow_on_side(shaft, corners, height.x < 0.0 ? -1.0 : 1.0);
    it.edges = vec4[](
        widened(it.edges[0], shaft, target, corners[1], corners[2]), widened(it.edges[1], shaft, target, corners[2], corners[0]),
        widened(it.edges[2], shaft, target, corners[0], corners[1]));
    float reach = support(target, normal);
    float limit = float(has_size(target));
    return SoftShadow(
        it, abs(height.x) - reach > height.y ? -limit : NOWHERE, abs(height.x) + reach > height.y ? limit : NOWHERE,
        reach - abs(height.x) > height.y ? -limit : -NOWHERE);
}

// Whether the point is in the umbra, and whether the triangle may hide any of the light from it.
bvec2 umbra_and_penumbra(SoftShadow it, vec3 point) {
    vec3 edges = vec3(above(it.shadow.edges[0], point), above(it.shadow.edges[1], point), above(it.shadow.edges[2], point));
    float outermost = max(edges.x, max(edges.y, edges.z));
    float face = above(it.shadow.face, point);
    // With no branch, since this is spelled out for each receiver.
    float to_penumbra = mix(it.reversed - min(edges.x, min(edges.y, edges.z)), outermost - it.penumbra, face < 0.0);
    return lessThan(vec2(max(outermost - it.umbra, face), to_penumbra), vec2(0.0));
}

bool may_hold_any(SoftShadow it, vec3 half_size) {
    vec4 planes[3] = it.shadow.edges;
    float behind = max(lowest(planes[0], half_size), max(lowest(planes[1], half_size), lowest(planes[2], half_size)));
    float in_front = max(lowest(-planes[0], half_size), max(lowest(-planes[1], half_size), lowest(-planes[2], half_size)));
    return (lowest(it.shadow.face, half_size) < 0.0 && behind < it.penumbra)
        || (lowest(-it.shadow.face, half_size) <= 0.0 && -in_front > it.reversed);
}
