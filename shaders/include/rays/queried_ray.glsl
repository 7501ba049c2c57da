// Is this segment blocked? Answered by the device's ray query.

#extension GL_EXT_ray_query : require

#include "features.glsl"
#include "frame.glsl"
#include "rays/alpha_masks.glsl"
#include "rays/ray_start.glsl"

uniform accelerationStructureEXT acceleration_structure;

// Returns whether a crossing ends the leg.
bool query_leg(inout RayProgress progress, vec3 origin, vec4 place, uint own_body) {
    vec3 start = origin + frame.eye_in_tlas;
    vec3 way = place.xyz - place.w * origin;
    // The segment is open: a light that lies on a surface is not behind it.
    float error_bound = 1e-5 + 1e-6 * length(start) * inversesqrt(dot(way, way) + 1e-37);
    float end = place.w > 0.0 ? max(1.0 - error_bound, 0.0) : 1e30;
    uint flags = gl_RayFlagsTerminateOnFirstHitEXT | (progress.leg == PLAIN ? 0 : gl_RayFlagsNoOpaqueEXT);

    rayQueryEXT query;
    rayQueryInitializeEXT(query, acceleration_structure, flags, 0xFF, start, 0.0, way, end);
    while (rayQueryProceedEXT(query)) {
        bool is_crossing = true;
        uint alpha_mask = rayQueryGetIntersectionInstanceCustomIndexEXT(query, false);
        if (HAS_ALPHA_MASKS && alpha_mask != 0) {
            vec2 weights = rayQueryGetIntersectionBarycentricsEXT(query, false);
            uint triangle = rayQueryGetIntersectionPrimitiveIndexEXT(query, false);
            is_crossing = is_solid(alpha_mask, triangle, vec3(1.0 - weights.x - weights.y, weights));
        }
        uint body = rayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetEXT(query, false);
        if (ends_leg(progress, is_crossing, body == own_body, rayQueryGetIntersectionTEXT(query, false))) {
            rayQueryConfirmIntersectionEXT(query);
        }
    }
    return rayQueryGetIntersectionTypeEXT(query, true) != gl_RayQueryCommittedIntersectionNoneEXT;
}

// `counts` are of rays and of triangle tests, but the device does not tell of its own tests.
bool is_blocked(RayStart start, Target target, inout vec2 counts) {
    if (!target.casts_shadows) {
        return false;
    }
    counts.x += 1.0;
    RayProgress progress = RayProgress(PLAIN, vec2(0.0));
    do {
        bool is_hit = query_leg(progress, origin_of_leg(progress, start), end_of_leg(progress, start, target), start.body);
        progress.leg = next_leg(progress, is_hit, start, target);
    } while (progress.leg < SEEN);
    return progress.leg == BLOCKED;
}
