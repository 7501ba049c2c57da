// A `RayStart` in two texels of floats: its origin with the view depth, and its facet.

#include "geometry/surface_record.glsl"
#include "rays/ray_start.glsl"

vec4 pack_facet(RayStart start) {
    float height = length(start.lift);
    return vec4(pack_normal(start.face_normal), pack_normal(start.lift / max(height, 1e-30)), height, float(start.body));
}

bool is_curved(vec4 facet) {
    return facet.z > 0.0;
}

RayStart unpack_start(vec3 origin, vec4 facet) {
    return RayStart(origin, unpack_normal(facet.x), unpack_normal(facet.y) * facet.z, uint(facet.w));
}

// The normal of the surface that the mesh stands for.
vec3 smooth_normal(vec4 facet) {
    return unpack_normal(is_curved(facet) ? facet.y : facet.x);
}
