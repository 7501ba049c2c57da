// The light equation for a whole group, as one light at its centre. Where the equation clamps, the
// clamp is averaged over the group's spread: a group that a surface's horizon cuts through gives
// neither all its light nor none.

void receive_group(inout Received sum, Surface surface, LightGroup group) {
    vec3 to_group = group.position - surface.position;
    float distance_squared = dot(to_group, to_group) + 1e-30;
    float inverse_distance = inversesqrt(distance_squared);

    float fade = attenuation_at(group.attenuation, distance_squared, inverse_distance);
    if (HAS_SPOTS) {
        fade *= mean_cone(group, to_group * inverse_distance, inverse_distance * inverse_distance);
    }
    float height = dot(surface.normal, to_group);
    float reach = sqrt(3.0 * dot(surface.normal * surface.normal, group.variance)) + 1e-20;
    float facing = mean_above_zero(height, reach) * inverse_distance;
    float r_dot_v = dot(surface.mirrored_view, to_group) * inverse_distance;
    receive(sum, surface, group.color, group.ambient, fade, facing, share_above_zero(height, reach), r_dot_v);
    sum.reaching += fade > 0.0 ? group.light_count : 0.0;
}
