// How much error a cluster can bear, from how bright it is.

#include "post/display.glsl"
#include "lights/group_error.glsl"
#include "lights/group_traversal.glsl"

const uint MOST_ESTIMATE_STEPS = 4000;

// The cluster's exposed colour, roughly and on the dark side, from a coarse lightcut.
vec3 estimate_color(Receiver receiver) {
    Cluster cluster = receiver.cluster;
    vec3 color = vec3(0.0);
    uint index = is_empty(cluster) ? TRAVERSAL_DONE : 1;
    for (uint step = 0; step < MOST_ESTIMATE_STEPS && index != TRAVERSAL_DONE; step++) {
        LightGroup group = fetch_group(index);
        vec3 offset = group.position - cluster.center;
        float spread = sum_of(group.variance);
        float distance_squared = dot(offset, offset) + spread + receiver.radius * receiver.radius + 1e-30;
        bool is_mixed = HAS_SPOTS && group.cone_spread > 1.0;
        bool opens = (spread > 0.15 * distance_squared || is_mixed) && index < constants.cell_count
            && (is_own(index) || index < FIRST_SHARED_OUT);

        float inverse_distance = inversesqrt(distance_squared);
        float fade = attenuation_at(group.attenuation_high, distance_squared, inverse_distance);
        fade *= HAS_SPOTS ? mean_cone(group, offset * inversesqrt(dot(offset, offset) + 1e-30), 1.0 / distance_squared) : 1.0;
        float reach = sqrt(3.0 * dot(cluster.normal_center * cluster.normal_center, group.variance)) + 1e-20;
        float n_dot_l = mean_above_zero(dot(cluster.normal_center, offset), reach) * inverse_distance;
        // Where normals differ, even the darkest side as a rule gets a little of all the light.
        n_dot_l = 0.7 * n_dot_l + 0.02 * min(length(cluster.normal_half_size), 1.0);
        if (!opens && !is_mixed && is_own(index) && group.light_count > 0.0) {
            color += fade * (group.color * (constants.diffuse * n_dot_l) + group.ambient * constants.ambient);
        }
        index = opens ? 2 * index : after(index);
    }
    post(floatBitsToUint(vec4(color, 0.0)));
    color = vec3(0.0);
    for (uint other = 0; other < TEAM_SIZE; other++) {
        color += uintBitsToFloat(post_of(other).rgb);
    }
    return color;
}

Tolerance tolerance_of(vec3 color) {
    // A tighter lightcut has more groups to share the error, so each one's part has to shrink faster than the whole.
    float levels = constants.allowed_levels;
    float per_group = 0.25 * pow(levels + 1e-9, levels < 1.0 ? 2.5 : 1.4);
    vec3 level = one_level(color);
    // Shadows can leave any share of `color`, so their tolerance does not lean on it; see docs/shadows.md.
    float per_shadow = 2.5e-4 * (levels * levels + 1e-9) * (ENCODES_SRGB ? 1.0 : 0.25) * (TONE_MAP != TONE_MAP_NONE ? 0.5 : 1.0);
    return Tolerance(color + 1e-30, per_group * level, 0.3 * levels * level, largest(level / one_level(highlights.darkest * color)), per_shadow);
}
