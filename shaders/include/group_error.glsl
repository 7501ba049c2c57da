// How wrong a cluster's pixels would be if a group stood in for its lights; see docs/light-groups.md.

// `CutConstants` in Rust. The material figures are the worst of the scene, times the exposure.
struct CutConstants {
    uvec2 tiles;
    uint cell_count;
    uint capacity;  // of the entries
    float allowed_levels;
    float ambient;
    float diffuse;
    float specular;
    float least_shininess;
    float most_shininess;
    uint end_light;
    uint batches;
    uint lights_per_batch;
    uint drops_lights_behind;
};
layout(push_constant) uniform CutBlock { CutConstants constants_block; };
CutConstants constants = constants_block;

const float K_CURVE = 1.0;
const float K_GRAIN = 0.3;
const float K_LOBE = 0.25;
const float K_MIX = 0.25;
const float K_CONE = 0.1;
const float K_HORIZON = 0.03;
const float K_SHARE = 0.25;

// A cluster, with what every group's test needs of it.
struct Receiver {
    Cluster cluster;
    float radius;
    vec3 largest_normal;  // along each axis
    vec3 mirrored_view;
    float mirror_spread;  // no pixel's mirrored view is farther from that
};

Receiver receiver_of(Cluster cluster) {
    float radius = length(cluster.half_size);
    vec3 from_eye = cluster.center - frame.eye;
    float eye_distance = length(from_eye) + 1e-30;
    vec3 mirrored_view = reflect(from_eye / eye_distance, cluster.normal_center);
    float mirror_spread = 2.0 * length(cluster.normal_half_size) + radius / eye_distance;
    return Receiver(cluster, radius, min(abs(cluster.normal_center) + cluster.normal_half_size, 1.0), mirrored_view, mirror_spread);
}

// The most by which a direction can change across a ball whose radius is `ratio` of its distance.
float direction_change(float ratio) {
    return ratio < 1.0 ? ratio * (1.0 + 0.42 * ratio * ratio) : 2.0;
}

// The greatest cone of any of the group's lights in the cluster, and how much their cones differ at
// one point. Angles are measured as chords between unit vectors, which add as distances do.
vec2 cone_bounds(LightGroup group, vec3 to_group, float swing, float spread_ratio) {
    float chord = length(group.direction + to_group);
    float nearest = max(chord - group.direction_spread - swing, 0.0);
    float farthest = min(chord + group.direction_spread + swing, 2.0);
    float sharpness = 1.0 / max(group.cos_inner - group.cos_outer, 1e-7);
    float most = clamp((1.0 - 0.5 * nearest * nearest + group.cone_spread + 1e-6 - group.cos_outer) * sharpness, 0.0, 1.0);
    float least = clamp((1.0 - 0.5 * farthest * farthest - group.cone_spread - group.cos_outer) * sharpness, 0.0, 1.0);
    float aim_variance = max(1.0 - dot(group.direction, group.direction), 0.0);
    float deviation = sqrt(0.5 * (aim_variance + spread_ratio * spread_ratio)) * min(farthest, 1.0) + group.cone_spread;
    return group.cone_spread > 1.0 ? vec2(1.0) : vec2(most, min(most - least, deviation * sharpness));
}

// The greatest highlight that the group can give in the cluster, and the error that its spread causes there.
vec2 highlight_bounds(Receiver receiver, vec3 to_group, float swing, float spread_ratio, float graininess) {
    float chord = max(distance(receiver.mirrored_view, to_group) - receiver.mirror_spread - 0.5 * swing, 0.0);
    // A highlight is close to exp(-shininess * chord^2 / 2), and this shininess curves it most there.
    float shininess = clamp(2.0 / (chord * chord + 1e-9), constants.least_shininess, constants.most_shininess);
    float most = exp(-0.5 * shininess * chord * chord);
    float widths = spread_ratio * sqrt(shininess + 1.0);
    return vec2(exp(-0.5 * constants.least_shininess * chord * chord), most * min(widths * (K_LOBE * widths + K_GRAIN * graininess), 1.0));
}

const float ADDS_NOTHING = -1.0;
const float TOO_NEAR = 3e38;

// The error as a multiple of `tolerance` in the worst channel. This is an estimate, from bounds on
// the light and from the variances; its weights are fitted so that the sum over a cut keeps the promise.
float group_error(LightGroup group, Receiver receiver, vec3 tolerance) {
    Cluster cluster = receiver.cluster;
    vec3 half_size = 0.5 * group.high - 0.5 * group.low;
    float highest = greatest_height(cluster, 0.5 * group.low + 0.5 * group.high - cluster.center, half_size);
    bool is_behind = highest <= 0.0 && constants.drops_lights_behind != 0 && (!HAS_LIGHT_AMBIENT || group.ambient == vec3(0.0));

    float gap = gap_squared(cluster, group.low, group.high);
    float inverse_gap = inversesqrt(gap + 1e-30);
    vec3 offset = group.position - cluster.center;
    float inverse_distance = inversesqrt(dot(offset, offset) + 1e-30);
    vec3 to_group = offset * inverse_distance;
    float inverse_nearest = inversesqrt(gap_squared(cluster, group.position, group.position) + 1e-30);
    float spread_ratio = sqrt(sum_of(group.variance)) * inverse_nearest;
    float graininess = sqrt(group.concentration);
    float swing = direction_change((length(max(group.high - group.position, group.position - group.low)) + receiver.radius) * inverse_distance);

    // Relative errors of the fade: curvature across the group, colours that lie unevenly in it, and
    // attenuations and cones that differ.
    float fade = attenuation_at(group.attenuation_low, gap, inverse_gap);
    float fade_error = spread_ratio * (K_CURVE * spread_ratio + K_GRAIN * graininess);
    if (HAS_ATTENUATION) {
        float difference = 1.0 - attenuation_at(group.attenuation_high, gap, inverse_gap) / fade;
        fade_error += difference * (K_MIX * difference + K_GRAIN * graininess);
    }
    vec2 cone = HAS_SPOTS ? cone_bounds(group, to_group, swing, spread_ratio) : vec2(1.0, 0.0);
    fade_error = fade_error * cone.x + cone.y * (K_CONE * cone.y + K_GRAIN * graininess + K_MIX * min(group.cone_spread * 10.0, 1.0));

    float facing = clamp(highest * inverse_nearest, 0.0, 1.0);
    float thickness = sqrt(dot(receiver.largest_normal * receiver.largest_normal, group.variance));
    float lowest = -greatest_height(cluster, cluster.center - 0.5 * group.low - 0.5 * group.high, half_size);
    float horizon = lowest < 0.0 && highest > 0.0 ? K_HORIZON + K_GRAIN * graininess : 0.0;
    float facing_error = cone.x * min(thickness * inverse_nearest, facing) * (K_GRAIN * graininess + horizon);

    vec2 highlight = highlight_bounds(receiver, to_group, swing, spread_ratio, graininess);
    float highlight_error = highlight.x * fade_error + cone.x * (highlight.y + highlight.x * (thickness > 0.0 ? horizon : 0.0));

    vec3 error = group.color * (constants.diffuse * (facing * fade_error + facing_error) + constants.specular * highlight_error);
    if (HAS_LIGHT_AMBIENT) {
        error += group.ambient * (constants.ambient * fade_error);
    }
    error *= fade / tolerance;
    if (group.light_count == 0.0 || is_behind || cone.x == 0.0) {
        return ADDS_NOTHING;
    }
    return gap > 0.0 ? max(error.r, max(error.g, error.b)) : TOO_NEAR;
}
