// What does this ray meet first? Answered by traversing our own BVH.

#include "features.glsl"
#include "rays/alpha_masks.glsl"
#include "rays/bvh.glsl"
#include "rays/hit.glsl"

// Whether the corners wind anticlockwise as the ray sees them. The normals of two edge planes turn as their edges do.
bool is_anticlockwise(Shadow shadow, vec3 direction) {
    return dot(cross(shadow.edges[0].xyz, shadow.edges[1].xyz), direction) < 0.0;
}

Hit closest_hit(Ray ray) {
    Hit hit = miss_of(ray);
    Shaft shaft = shaft_of(ray.origin, vec3(0.0), vec4(ray.direction, 0.0));
    Traversal traversal = start_traversal(true, ANY_STEPS);
    traversal.link = frame.hit_tlas;
    do {
        // Each hit leaves out the boxes behind it.
        shaft.end = 1.000001 * hit.distance;
        mat3 corners;
        uint triangle;
        bool is_triangle = advance(traversal, shaft, corners, triangle);
        Shadow shadow = shadow_of(shaft, corners);
        uint flags = traversal.placement.alpha_mask >> INSTANCE_FLAGS_SHIFT;
        uint alpha_mask = traversal.placement.alpha_mask - (flags << INSTANCE_FLAGS_SHIFT);

        float distance = distance_to(shadow, shaft);
        vec3 weights = crossing(shadow);
        bool is_front = is_anticlockwise(shadow, ray.direction) != ((flags & INSTANCE_IS_MIRRORED) != 0);
        bool is_culled = ray.culls_backs && !is_front && (flags & INSTANCE_HIDES_BACK) != 0;
        bool is_closer = is_triangle && holds_center(shadow) && !is_culled && distance > ray.near && distance < hit.distance;
        if (HAS_ALPHA_MASKS) {
            if (is_closer && alpha_mask != 0) {
                is_closer = is_solid(alpha_mask, triangle, weights);
            }
        }
        if (is_closer) {
            hit = Hit(distance, traversal.placement.instance, triangle, weights.yz, is_front);
        }
        bool skips_mesh = (flags & ray.kinds) == 0 && !is_over(traversal);
        traversal.link = skips_mesh ? traversal.placement.link_after : traversal.link;
    } while (!is_over(traversal));
    return hit;
}
