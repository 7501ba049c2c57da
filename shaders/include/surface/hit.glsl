// The surface of a ray's hit; see docs/rays.md.

#include "rays/ray_start.glsl"
#include "surface/hit_material.glsl"
#include "surface/hit_triangle.glsl"

// A ray cone where it meets the surface (Akenine-Moller et al., "Improved Shader and Texture Level of Detail Using Ray Cones").
struct RayCone {
    float width;
    float most_taps;  // along the footprint, where that is long; 1 blurs it alike every way
};

struct HitSurface {
    Surface surface;
    bool is_lit;     // if not, all its colour is emissive
    float coverage;  // the share of the ray that meets it: its opacity if it is blended, and else 1
    RayStart start;  // of rays that leave it on the side that is shaded
};

// How the corners' weights change along the two axes of the ellipse that the cone cuts from the triangle's plane.
mat2x3 footprint_axes(mat3 corners, vec3 face_normal, vec3 direction, float width) {
    vec3 level = cross(face_normal, direction);
    vec3 minor = dot(level, level) > 1e-8 ? unit(level) : basis_around(face_normal)[0];
    vec3 major = cross(face_normal, minor) / max(abs(dot(face_normal, direction)), 1e-4);
    vec3 ab = corners[1] - corners[0], ac = corners[2] - corners[0];
    float area = max(dot(cross(ab, ac), face_normal), 1e-30);
    vec3 to_second = cross(ac, face_normal), to_third = cross(face_normal, ab);
    return transpose(mat3(-to_second - to_third, to_second, to_third)) * mat2x3(minor, major) * (width / area);
}

// As `ray_start` in shadows/origin.glsl, but no rasteriser has moved the point.
RayStart start_at(HitTriangle triangle, vec3 weights, Interpolated point, vec3 face_normal, vec3 to_eye) {
    vec3 outwards = point.side * point.normal;
    vec3 face = face_normal * (dot(face_normal, outwards + 1e-6 * to_eye) < 0.0 ? -1.0 : 1.0);
    vec3 error_bound = triangle.rounding;
#ifdef QUERIED
    error_bound = largest(error_bound) + ROUNDING * abs(point.position + frame.eye_in_tlas);
#endif
    float clearance = 2.0 * dot(abs(face), error_bound);

    vec3 planes;
    for (uint corner = 0; corner < 3; corner++) {
        planes[corner] = dot(triangle.positions[corner] - point.position, triangle.normals[corner]);
    }
    float to_unit = inversesqrt(dot(outwards, outwards) + 1e-30);
    float height = point.side * dot(planes, weights) * to_unit;
    vec3 lift = outwards * (height > clearance ? height * to_unit : 0.0);
    return RayStart(point.position + clearance * (face + 0.5 * to_eye), face, lift, body_of(triangle.world_from_mesh));
}

// `hit` is what a ray along `direction` has found.
HitSurface surface_of(Hit hit, vec3 direction, RayCone cone) {
    HitTriangle triangle = fetch_triangle(hit);
    HitMaterial material = fetch_material(triangle.material);
    if (material.traits.has_normal_map || material.traits.has_coat_normal_map) {
        triangle.normals = mat3(unit(triangle.normals[0]), unit(triangle.normals[1]), unit(triangle.normals[2]));
    }
    vec3 weights = corner_weights(hit.barycentrics);
    mat3 corners = triangle.positions;
    Interpolated point = Interpolated(
        corners * weights, triangle.normals * weights, triangle.tangents * weights,
        HAS_VERTEX_COLORS ? triangle.colors * weights : vec4(1.0), material.flips_back_faces && !hit.is_front ? -1.0 : 1.0);

    vec3 face_normal = unit(cross(unit(corners[1] - corners[0]), unit(corners[2] - corners[0])));
    mat2x3 axes = footprint_axes(corners, face_normal, direction, cone.width);
    vec4 maps[MAP_COUNT] = sample_hit_maps(material, triangle.uvs * weights, triangle.uvs * axes, cone.most_taps);
    Surface surface = surface_from(material.values, material.traits, point, maps, -direction);

    // The vertices' part alone: a normal map has been averaged over the footprint.
    vec3 normal = unit(point.normal);
    mat2x3 turns = triangle.normals * axes;
    surface.bend = length(abs(unit(point.normal + turns[0]) - normal) + abs(unit(point.normal + turns[1]) - normal));
    return HitSurface(
        surface, material.traits.is_lit, material.is_blended ? surface.opacity : 1.0,
        start_at(triangle, weights, point, face_normal, -direction));
}
