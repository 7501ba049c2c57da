// The surface of a fragment. Call these before any fragment is discarded, while derivatives are still defined.

#include "camera.glsl"
#include "surface/draw_material.glsl"
#define VARYING in
#include "geometry/varyings.glsl"

// The point that is shaded.
struct Fragment {
    vec3 position;  // relative to the eye
    float depth;
    vec3 face_normal;  // the triangle's own, of either sign; only with shadows, or on a coarse grid
};

// `Material::SOLID` on the host.
const float SOLID = 254.5 / 255.0;

// Whether the fragment is in a hole, or is left to the material's other drawing.
bool is_absent() {
    if (!IS_ALPHA_MASKED && !IS_PARTLY_SOLID) {
        return false;
    }
    float opacity = opacity_of(material, sample_alpha(vertex_uv) * (HAS_VERTEX_COLORS ? vertex_color.a : 1.0));
    return IS_ALPHA_MASKED ? opacity < material.alpha_cutoff * (1.0 - 1e-6) : (opacity >= SOLID) == IS_TRANSPARENT;
}

bool covers(int sample_index) {
    return (gl_SampleMaskIn[0] & (1 << sample_index)) != 0;
}

// From `position` along the triangle to the ray through `pixel`. A face that is seen edge-on gives no way there.
vec3 shift_to(vec2 pixel, vec3 position, vec3 face_normal) {
    vec3 at_own_depth = point_at(pixel, centroid_depth);
    vec3 along = point_at(pixel, 2.0 * centroid_depth) - at_own_depth;
    float to_plane = dot(face_normal, position - at_own_depth) / dot(face_normal, along);
    return abs(to_plane) < 0.5 ? at_own_depth + to_plane * along - position : vec3(0.0);
}

Fragment this_fragment() {
    Fragment it = Fragment(centroid_position, centroid_depth, vec3(0.0));
    if (HAS_SHADOWS || SNAPS_COARSELY) {
        vec3 across = cross(dFdx(pixel_position) / it.depth, dFdy(pixel_position) / it.depth);
        it.face_normal = across * inversesqrt(dot(across, across) + 1e-37);
    }
    if (SNAPS_COARSELY) {
        // Snapping the corners has moved the point off its pixel's ray, which shows under small lights.
        it.position += shift_to(floor(gl_FragCoord.xy) + 0.5, pixel_position, it.face_normal);
        it.depth = depth_of(it.position);
    }
    return it;
}

// Lavapipe divides what it interpolates at a centroid by the w of the pixel's centre, which moves the point off
// its triangle. A 1 that went the same way tells by how much. Only with shadows.
vec3 true_position(Fragment fragment) {
    return fragment.position / plane_and_one.y;
}

Interpolated interpolated_at(Fragment fragment) {
    float side = FLIPS_BACK_FACES && !gl_FrontFacing ? -1.0 : 1.0;
    return Interpolated(fragment.position, vertex_normal, vertex_tangent, HAS_VERTEX_COLORS ? vertex_color : vec4(1.0), side);
}

// From the vertices' normal at the centroid, which with MSAA jumps about at a triangle's edges, to that at the
// pixel's centre.
vec3 normal_to_center() {
    return pixel_normal * inversesqrt(dot(pixel_normal, pixel_normal) + 1e-30)
        - vertex_normal * inversesqrt(dot(vertex_normal, vertex_normal) + 1e-30);
}

Surface surface_of(Fragment fragment) {
    Interpolated point = interpolated_at(fragment);
    MaterialTraits traits = MaterialTraits(HAS_MAP(NORMAL_MAP), HAS_MAP(COAT_NORMAL_MAP), IS_SPECULAR_GLOSS, IS_LIT);
    Surface surface = surface_from(material, traits, point, sample_maps(vertex_uv), -view_direction(fragment.position));
    vec3 shift = point.side * normal_to_center();
    surface.bend = length(fwidth(surface.normal + shift));
    // At a silhouette the centre lies far beyond its triangle.
    surface.normal_shift = dot(shift, shift) < 0.002 ? shift : vec3(0.0);
    return surface;
}
