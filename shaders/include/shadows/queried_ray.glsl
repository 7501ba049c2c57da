// Is this segment blocked? Answered by the device's ray query.

#extension GL_EXT_ray_query : require

#include "features.glsl"
#include "shadows/cut_outs.glsl"
#include "shadows/target.glsl"

uniform accelerationStructureEXT ray_tree;

// `counts` are of rays and of triangle tests, but the device does not tell of its own tests.
bool is_blocked(vec3 origin, Target target, inout vec2 counts) {
    if (!target.casts_shadows) {
        return false;
    }
    counts.x += 1.0;
    vec3 start = origin + frame.eye_in_ray_tree;
    vec3 way = target.place.xyz - target.place.w * origin;
    // The segment is open: a light that lies on a surface is not behind it.
    float doubt = 1e-5 + 1e-6 * length(start) * inversesqrt(dot(way, way) + 1e-37);
    float end = target.place.w > 0.0 ? max(1.0 - doubt, 0.0) : 1e30;

    rayQueryEXT query;
    rayQueryInitializeEXT(query, ray_tree, gl_RayFlagsTerminateOnFirstHitEXT, 0xFF, start, 0.0, way, end);
    while (rayQueryProceedEXT(query)) {
        if (HAS_CUT_OUT_CASTERS) {
            vec2 weights = rayQueryGetIntersectionBarycentricsEXT(query, false);
            uint cut_out = rayQueryGetIntersectionInstanceCustomIndexEXT(query, false);
            uint triangle = rayQueryGetIntersectionPrimitiveIndexEXT(query, false);
            if (is_solid(cut_out, triangle, vec3(1.0 - weights.x - weights.y, weights))) {
                rayQueryConfirmIntersectionEXT(query);
            }
        }
    }
    return rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT;
}
