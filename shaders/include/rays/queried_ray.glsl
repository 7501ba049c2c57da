// Is this segment blocked? Answered by the device's ray query.

#extension GL_EXT_ray_query : require

#include "features.glsl"
#include "frame.glsl"
#include "rays/alpha_masks.glsl"
#include "rays/target.glsl"

uniform accelerationStructureEXT acceleration_structure;

// `counts` are of rays and of triangle tests, but the device does not tell of its own tests.
bool is_blocked(vec3 origin, Target target, inout vec2 counts) {
    if (!target.casts_shadows) {
        return false;
    }
    counts.x += 1.0;
    vec3 start = origin + frame.eye_in_tlas;
    vec3 way = target.place.xyz - target.place.w * origin;
    // The segment is open: a light that lies on a surface is not behind it.
    float error_bound = 1e-5 + 1e-6 * length(start) * inversesqrt(dot(way, way) + 1e-37);
    float end = target.place.w > 0.0 ? max(1.0 - error_bound, 0.0) : 1e30;

    rayQueryEXT query;
    rayQueryInitializeEXT(query, acceleration_structure, gl_RayFlagsTerminateOnFirstHitEXT, 0xFF, start, 0.0, way, end);
    while (rayQueryProceedEXT(query)) {
        if (HAS_ALPHA_MASKS) {
            vec2 weights = rayQueryGetIntersectionBarycentricsEXT(query, false);
            uint alpha_mask = rayQueryGetIntersectionInstanceCustomIndexEXT(query, false);
            uint triangle = rayQueryGetIntersectionPrimitiveIndexEXT(query, false);
            if (is_solid(alpha_mask, triangle, vec3(1.0 - weights.x - weights.y, weights))) {
                rayQueryConfirmIntersectionEXT(query);
            }
        }
    }
    return rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT;
}
