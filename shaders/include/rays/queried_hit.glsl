// What does this ray meet first? Answered by the device's ray query.

#extension GL_EXT_ray_query : require

#include "features.glsl"
#include "frame.glsl"
#include "rays/alpha_masks.glsl"
#include "rays/hit.glsl"

uniform accelerationStructureEXT hit_structure;

Hit closest_hit(Ray ray) {
    Hit hit = miss_of(ray);
    // A query's interval must not be backwards.
    float near = min(ray.near, ray.far);
    uint flags = ray.culls_backs ? gl_RayFlagsCullBackFacingTrianglesEXT : gl_RayFlagsNoneEXT;
    rayQueryEXT query;
    rayQueryInitializeEXT(query, hit_structure, flags, ray.kinds, ray.origin + frame.eye_in_tlas, near, ray.direction, ray.far);
    while (rayQueryProceedEXT(query)) {
        if (HAS_ALPHA_MASKS) {
            uint alpha_mask = rayQueryGetIntersectionInstanceCustomIndexEXT(query, false);
            uint triangle = rayQueryGetIntersectionPrimitiveIndexEXT(query, false);
            if (is_solid(alpha_mask, triangle, corner_weights(rayQueryGetIntersectionBarycentricsEXT(query, false)))) {
                rayQueryConfirmIntersectionEXT(query);
            }
        }
    }
    if (rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT) {
        hit = Hit(
            rayQueryGetIntersectionTEXT(query, true), rayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetEXT(query, true),
            rayQueryGetIntersectionPrimitiveIndexEXT(query, true), rayQueryGetIntersectionBarycentricsEXT(query, true),
            rayQueryGetIntersectionFrontFaceEXT(query, true));
    }
    return hit;
}
