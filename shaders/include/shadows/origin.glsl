// Where a fragment's shadow rays start. See docs/shadows.md.

#include "camera.glsl"
#include "geometry/placing.glsl"
#include "math.glsl"
#include "rays/ray_start.glsl"
#include "surface/fragment.glsl"

// `shift` moves it within its triangle.
RayStart ray_start(Fragment fragment, vec3 shift) {
    float side = FLIPS_BACK_FACES && !gl_FrontFacing ? -1.0 : 1.0;
    vec3 outwards = side * vertex_normal;
    vec3 to_eye = -view_direction(fragment.position);
    vec3 face = fragment.face_normal * (dot(fragment.face_normal, outwards + 1e-6 * to_eye) < 0.0 ? -1.0 : 1.0);

    vec3 error_bound = position_rounding;
#ifdef QUERIED
    // A device's test errs on every axis by a share of the triangle's largest extent (van Antwerpen, "Solving
    // Self-Intersection Artifacts in DirectX Raytracing").
    error_bound = largest(position_rounding) + ROUNDING * abs(fragment.position + frame.eye_in_tlas);
#endif
    // Snapped vertices can put a fragment a little beyond its triangle, and so behind a neighbour.
    float clearance = 1.5 / 256.0 * pixel_width(fragment.depth) + dot(abs(face), error_bound);
    // On a coarse grid it can be beyond by as much as `this_fragment` moved it. Backing off towards the eye moves
    // shadows least.
    float moved = length(cross(fragment.position - centroid_position, to_eye));
    float retreat = SNAPS_COARSELY ? 2.0 * min(moved, frame.vertex_grid * pixel_width(fragment.depth)) : 0.0;
    vec3 origin = true_position(fragment) + shift + clearance * (face + 0.5 * to_eye) + retreat * to_eye;

    // The mean of the corners' tangent planes lies over the curved surface that the normals describe (Hanika, "Hacking
    // the Shadow Terminator"). On a flat triangle only rounding is left of its height.
    float to_unit = inversesqrt(dot(outwards, outwards) + 1e-30);
    float height = (side * plane_and_one.x - dot(outwards, true_position(fragment))) * to_unit;
    // That is a parabola, whose slope is twice the normal's.
    height -= 2.0 * dot(outwards, shift) * to_unit;
    return RayStart(origin, face, outwards * (height > 0.5 * clearance ? height * to_unit : 0.0), body);
}
