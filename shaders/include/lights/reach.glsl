// Whether a light may add anything to a cluster. A yes can be wrong, a no never.

#include "lights/cluster.glsl"
#include "lights/kinds.glsl"

// Whether the cone touches the sphere around the cluster. Right for any angle up to 180 degrees.
bool cone_may_reach(LightBounds bounds, vec3 to_light, float radius) {
    float inverse_distance = inversesqrt(dot(to_light, to_light) + 1e-30);
    float sin_spread = min(radius * inverse_distance, 1.0);
    float cos_spread = sqrt(1.0 - sin_spread * sin_spread);
    float sin_outer = sqrt(max(1.0 - bounds.cos_outer * bounds.cos_outer, 0.0));
    float cos_theta = -dot(bounds.axis, to_light) * inverse_distance;
    bool widens_to_all_round = sin_spread == 1.0 || cos_spread <= -bounds.cos_outer;
    return widens_to_all_round || cos_theta + 1e-5 >= bounds.cos_outer * cos_spread - sin_outer * sin_spread;
}

// `radius` is the length of the cluster's half size.
bool light_may_reach(Light light, Cluster cluster, float radius, bool keeps_lights_behind) {
    LightBounds bounds = light_bounds(local_kind(light), light);
    vec3 to_light = bounds.position - cluster.center;
    vec3 gap = max(abs(to_light) - cluster.half_size, 0.0);
    // Behind a surface, only a light's ambient term arrives.
    bool in_front = greatest_height(cluster, to_light, bounds.extent) > 0.0 || keeps_lights_behind;
    bool adds_light = in_front || (HAS_LIGHT_AMBIENT && light.ambient != vec3(0.0));
    return is_in_range(bounds.inverse_range_squared, dot(gap, gap)) && adds_light
        && (!HAS_SPOTS || cone_may_reach(bounds, to_light, radius));
}

// The most that a light gives a white matte surface in the cluster.
float greatest_light(Light light, Cluster cluster) {
    LightBounds bounds = light_bounds(local_kind(light), light);
    vec3 to_light = bounds.position - cluster.center;
    float gap = gap_squared(cluster, bounds.position - bounds.extent, bounds.position + bounds.extent) + 1e-30;
    float inverse_gap = inversesqrt(gap);
    float cos_theta = (dot(abs(bounds.axis), cluster.half_size) - dot(bounds.axis, to_light)) * inverse_gap;
    float cone = HAS_SPOTS ? clamp((cos_theta - light.cos_outer) * light.cone_sharpness, 0.0, 1.0) : 1.0;
    float n_dot_l = clamp(greatest_height(cluster, to_light, bounds.extent) * inverse_gap, 0.0, 1.0);
    float window = window_at(bounds.inverse_range_squared, gap_squared(cluster, bounds.position, bounds.position));
    return largest(light.color) * attenuation_at(vec4(light.attenuation, SMALLEST_DIVISOR), gap, inverse_gap) * window * cone * n_dot_l;
}
