// Where a fragment's shadow rays start, relative to the eye. It is the same for every light, which is
// what lets a tile's rays be traced together. See docs/shadows.md.

#include "camera.glsl"
#include "surface/fragment.glsl"

// `shift` moves it within its triangle.
vec3 ray_origin(Fragment fragment, vec3 shift) {
    float side = FLIPS_BACK_FACES && !gl_FrontFacing ? -1.0 : 1.0;
    vec3 outwards = side * vertex_normal;
    vec3 to_eye = -view_direction(fragment.position);
    vec3 face = fragment.face_normal * (dot(fragment.face_normal, outwards + 1e-6 * to_eye) < 0.0 ? -1.0 : 1.0);

    // Up to the mean of the corners' tangent planes, which lies over the curved surface that the normals
    // describe (Hanika, "Hacking the Shadow Terminator"). On a flat triangle it is 0.
    float bulge = max(side * plane_and_one.x - dot(outwards, true_position(fragment)), 0.0);
    vec3 on_curve = true_position(fragment) + shift + outwards * (bulge / (dot(outwards, outwards) + 1e-30));

    vec3 error_bound = position_rounding;
#ifdef QUERIED
    error_bound += ROUNDING * abs(fragment.position + frame.eye_in_tlas);
#endif
    // Snapped vertices can put a fragment a little beyond its triangle, and so behind a neighbour.
    float clearance = 1.5 / 256.0 * pixel_width(fragment.depth) + dot(abs(face), error_bound);
    // On a coarse grid it can be beyond by as much as `this_fragment` moved it. Backing off towards the eye moves
    // shadows least.
    float moved = length(cross(fragment.position - centroid_position, to_eye));
    float retreat = SNAPS_COARSELY ? 2.0 * min(moved, frame.vertex_grid * pixel_width(fragment.depth)) : 0.0;
    return on_curve + clearance * (face + 0.5 * to_eye) + retreat * to_eye;
}
