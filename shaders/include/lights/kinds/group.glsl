// The light equation for a whole group, as one light at its centre. Where the equation clamps, the
// clamp is averaged over the group's spread: a group that a surface's horizon cuts through gives
// neither all its light nor none.

#include "lights/fade.glsl"
#include "lights/incident.glsl"
#include "lights/light_group.glsl"
#include "rays/target.glsl"

Incident evaluate_group(LightGroup group, vec3 position, vec3 normal) {
    vec3 to_group = group.position - position;
    float distance_squared = dot(to_group, to_group) + 1e-30;
    float inverse_distance = inversesqrt(distance_squared);

    float attenuation = attenuation_at(group.attenuation, distance_squared, inverse_distance);
    float fade = attenuation;
    if (HAS_SPOTS) {
        fade *= mean_cone(group, to_group * inverse_distance, inverse_distance * inverse_distance);
    }
    float height = dot(normal, to_group);
    float reach = sqrt(3.0 * dot(normal * normal, group.variance)) + 1e-20;
    float in_front = share_above_zero(height, reach);

    // The diffuse term goes as height / distance^k. These are the second-order terms of its mean.
    float k = 1.0 + attenuation_exponent(group.attenuation, attenuation, distance_squared, inverse_distance);
    vec3 stretched = group.variance * to_group;
    float spread = sum_of(group.variance);
    float scale = k / (distance_squared + 2.0 * spread);
    float radial = dot(stretched, to_group) * inverse_distance * inverse_distance;
    float mean_height = mean_above_zero(height, reach) * (1.0 + 0.5 * scale * ((k + 2.0) * radial - spread));
    float n_dot_l = max(mean_height - scale * in_front * dot(stretched, normal), 0.0) * inverse_distance;
    return Incident(group.color, group.ambient, fade, to_group, inverse_distance, n_dot_l, in_front, k - 1.0, 0.0, 0.0);
}

// Its representative light's shadow stands for the group's.
Target group_target(LightGroup group, vec3 eye) {
    bool casts_shadows = GROUPS_CAST_SHADOWS && group.representative_casts > 0.0;
    return round_target(vec4(group.representative - eye, 1.0), casts_shadows, group.representative_radius);
}
