// How wrong a cluster's pixels would be if a group stood in for its lights; see docs/light-groups.md.

#include "camera.glsl"
#include "dispatch.glsl"
#include "bsdf/bsdf.glsl"
#include "lights/fade.glsl"
#include "lights/light_group.glsl"

// The material figures are the worst of the scene, times the exposure.
struct LightcutConstants {
    uvec2 usual_groups;  // the room that a lightcut's first traversal has, for near and for far ones
    uvec2 usual_runs;
    uint cell_count;
    float tile_size;
    uint capacity;  // of the entries
    float allowed_levels;
    float ambient;
    float diffuse;
    uint end_light;
    uint keeps_lights_behind;
    // Of the estimate's terms; `benches/fit-group-weights` fits them so that a whole lightcut keeps the promise.
    float curve_weight;
    float grain_weight;
    float lobe_weight;
    float cone_weight;
    float horizon_weight;
    float mixture_weight;
};
PUSH_CONSTANTS(LightcutConstants, constants);
uniform HighlightsBlock { Highlights highlights_block; };
Highlights highlights = highlights_block;

const float LEAST_SHARE = 0.002;

// A cluster, with what every group's test needs of it.
struct Receiver {
    Cluster cluster;
    float radius;
    vec3 largest_normal;  // along each axis
    vec3 mirrored_view;
    float mirror_spread;  // no pixel's mirrored view is farther from that
    float n_dot_v;        // on the low side
    vec2 half_pixel;      // roughly from a quad's centre to its pixels: along the surface, and across the view
};

Receiver receiver_of(Cluster cluster) {
    float radius = length(cluster.half_size);
    vec3 from_eye = cluster.center - frame.eye;
    vec3 mirrored_view = reflect(view_direction(from_eye), cluster.normal_center);
    float mirror_spread = 2.0 * length(cluster.normal_half_size) + view_spread(from_eye, radius);
    // Where normals differ, few pixels are seen at the most grazing angle.
    float n_dot_v = -dot(view_direction(from_eye), cluster.normal_center);
    n_dot_v = max(n_dot_v - 0.5 * mirror_spread, clamp(n_dot_v + length(cluster.normal_half_size), 0.02, 0.25));
    vec2 half_pixel = max(vec2(radius / constants.tile_size, 0.0), 0.7 * pixel_width(cluster.depth));
    vec3 largest_normal = min(abs(cluster.normal_center) + cluster.normal_half_size, 1.0);
    return Receiver(cluster, radius, largest_normal, mirrored_view, mirror_spread, n_dot_v, half_pixel);
}

// A group as a cluster sees it. Angles are chords between unit vectors, which add as distances do.
struct Sight {
    vec3 direction;
    float swing;   // no direction from a point of the cluster to a light of the group is farther from that
    float spread;  // the standard deviation of the group's positions, over its distance
};

Sight sight_of(LightGroup group, Receiver receiver, float inverse_nearest) {
    vec3 offset = group.position - receiver.cluster.center;
    float inverse_distance = inversesqrt(dot(offset, offset) + 1e-30);
    float sine = (length(max(group.high - group.position, group.position - group.low)) + receiver.radius) * inverse_distance;
    float swing = sine < 1.0 ? sine * (1.0 + 0.42 * sine * sine) : 2.0;
    return Sight(offset * inverse_distance, swing, sqrt(sum_of(group.variance)) * inverse_nearest);
}

// The standard deviation, along one axis, of the angles at which the group's lights see a point.
float angular_spread(LightGroup group, Sight sight) {
    return sqrt(0.5 * (max(1.0 - dot(group.direction, group.direction), 0.0) + sight.spread * sight.spread));
}

// How poorly one blurred cone can stand for the group's: because they differ, or because they are so
// narrow that most of them miss.
float cone_misfit(LightGroup group, Sight sight) {
    float unlike = min(group.cone_spread / max(group.cos_inner - group.cos_outer, 0.1 * (1.0 - group.cos_outer) + 1e-7), 1.0);
    float spread = angular_spread(group, sight);
    float narrow = min(spread * spread / max(1.0 - group.cos_outer * group.cos_outer, 1e-9), 1.0);
    return unlike + narrow * (0.5 + 3.0 * narrow);
}

// The greatest cone of any of the group's lights in the cluster, and how much their cones differ at one point.
vec2 cone_bounds(LightGroup group, Sight sight) {
    float chord = length(group.direction + sight.direction);
    float nearest = max(chord - group.direction_spread - sight.swing, 0.0);
    float farthest = min(chord + group.direction_spread + sight.swing, 2.0);
    float sharpness = 1.0 / max(group.cos_inner - group.cos_outer, 1e-7);
    float most = (1.0 - 0.5 * nearest * nearest + group.cone_spread + 1e-6 - group.cos_outer) * sharpness;
    float least = (1.0 - 0.5 * farthest * farthest - group.cone_spread - group.cos_outer) * sharpness;
    // Where the ramps differ in width, the narrowest may be at full strength.
    most = most > 0.0 ? min(most + 2.0 * group.cone_spread * sharpness * most, 1.0) : 0.0;
    float deviation = angular_spread(group, sight) * min(farthest, 1.0) + group.cone_spread;
    return vec2(most, min(most - clamp(least, 0.0, 1.0), deviation * sharpness) * (IS_PHYSICAL ? mix(1.5 * most, 1.0, group.area_share) : 1.0));
}

HighlightBound highlight_bound(Receiver receiver, Sight sight, float least_n_dot_l, float grain) {
    // Few of a group's lights are at its rim. That may be left out, but never by more than a highlight is wide.
    float swing = max(0.5 * sight.swing, sight.swing - inversesqrt(highlights.shininesses.y + 1.0));
    float chord = max(distance(receiver.mirrored_view, sight.direction) - receiver.mirror_spread - swing, 0.0);
    return bsdf_bound(highlights, HighlightQuery(chord, receiver.n_dot_v, least_n_dot_l, sight.spread, constants.lobe_weight, grain));
}

const float ADDS_NOTHING = -1.0;
const float TOO_NEAR = 3e38;

// What a cluster can bear, as exposed light.
struct Tolerance {
    vec3 color;      // the cluster's own, roughly
    vec3 per_group;  // of errors whose signs vary from group to group, and that mostly cancel
    vec3 in_all;     // of errors that have one sign, and add up
    float highlight_weight;  // how much more a highlight's error shows on the darkest material
    float per_shadow;  // of a whole group's light, which one ray may wrongly give or take
};

struct Verdict {
    float error;  // in the worst channel, where 1 is the most that is tolerated
    bool is_far;  // the pixels of a quad can share it, or its lights
};

// Whether the pixels of a quad can share a group. `diffuse` and `specular` are the most that it gives. They check
// what they share, but would not see a cone's edge or a highlight that passes between them and their centre.
bool is_far(LightGroup group, float inverse_gap, vec3 diffuse, vec3 specular, Receiver receiver, Tolerance tolerance) {
    vec2 turn = receiver.half_pixel * inverse_gap;
    vec3 error = 2.0 * turn.x * turn.x * diffuse + 0.2 * turn.y * sqrt(highlights.shininesses.y + 4.0) * specular;
    bool has_cones = HAS_SPOTS && (group.cos_outer >= -1.0 || group.cone_spread > 0.0);
    bool has_ambient = HAS_LIGHT_AMBIENT && group.ambient != vec3(0.0);
    return SHARES_FAR_LIGHTS && !has_cones && !has_ambient && turn.x < 0.3 && all(lessThan(error, tolerance.per_group));
}

// The error is an estimate, from bounds on the light and from the variances.
Verdict judge_group(LightGroup group, Receiver receiver, Tolerance tolerance) {
    Cluster cluster = receiver.cluster;
    vec3 half_size = 0.5 * group.high - 0.5 * group.low;
    vec3 to_box = 0.5 * group.low + 0.5 * group.high - cluster.center;
    float highest = greatest_height(cluster, to_box, half_size);
    float lowest = -greatest_height(cluster, -to_box, half_size);
    float gap = gap_squared(cluster, group.low, group.high);
    float inverse_gap = inversesqrt(gap + 1e-30);
    float inverse_nearest = inversesqrt(gap_squared(cluster, group.position, group.position) + 1e-30);
    Sight sight = sight_of(group, receiver, inverse_nearest);
    float grain = constants.grain_weight * sqrt(group.concentration);

    // The most that the group can give: all of it at its nearest, and at its best angles.
    float attenuation = attenuation_at(group.attenuation_low, gap, inverse_gap);
    vec2 cone = HAS_SPOTS ? cone_bounds(group, sight) : vec2(1.0, 0.0);
    HighlightBound highlight = highlight_bound(receiver, sight, clamp(lowest * inverse_nearest, 0.0, 1.0), grain);
    highlight = HighlightBound(highlight.height * tolerance.highlight_weight, highlight.error * tolerance.highlight_weight);
    float n_dot_l = clamp(highest * inverse_nearest, 0.0, 1.0);
    vec3 light = group.color * (constants.diffuse * n_dot_l + highlight.height);
    light = attenuation * (light + (HAS_LIGHT_AMBIENT ? group.ambient * constants.ambient : vec3(0.0)));

    // The fade curves across the group, its colours lie unevenly, and its lights differ.
    float unlike = HAS_ATTENUATION ? 1.0 - attenuation_at(group.attenuation_high, gap, inverse_gap) / attenuation : 0.0;
    float fade_error = cone.x * (sight.spread * (constants.curve_weight * sight.spread + grain) + unlike * grain);
    vec3 error = light * (fade_error + cone.y * (constants.cone_weight * cone.y + grain));
    float bias = constants.mixture_weight * (cone.x * unlike * unlike + (HAS_SPOTS ? cone.y * cone_misfit(group, sight) : 0.0));

    // Its lights stand at different heights over the surface, and perhaps on both sides of it.
    float thickness = sqrt(dot(receiver.largest_normal * receiver.largest_normal, group.variance)) * inverse_nearest;
    float horizon = lowest < 0.0 && highest > 0.0 && thickness > 0.0 ? constants.horizon_weight + grain : 0.0;
    float diffuse_error = min(thickness, n_dot_l) * (grain + horizon);
    float specular_error = highlight.error + highlight.height * horizon;
    error += group.color * (attenuation * cone.x * (constants.diffuse * diffuse_error + specular_error));

    error /= tolerance.per_group;
    if (HAS_ATTENUATION || HAS_SPOTS) {
        // Each group may have the share of the whole bias that it has of the light.
        error = max(error, light * bias / (tolerance.in_all * min(light * cone.x / tolerance.color + LEAST_SHARE, 1.0)));
    }
    if (GROUPS_CAST_SHADOWS) {
        vec3 unweighted = light - (attenuation * highlight.height * (1.0 - 1.0 / tolerance.highlight_weight)) * group.color;
        error = max(error, unweighted * (cone.x / tolerance.per_shadow));
    }
    if (group.light_count == 0.0 || (is_behind(group, cluster) && constants.keeps_lights_behind == 0) || cone.x == 0.0) {
        return Verdict(ADDS_NOTHING, false);
    }
    vec3 arriving = attenuation * group.color;
    return Verdict(
        gap > 0.0 ? max(error.r, max(error.g, error.b)) : TOO_NEAR,
        is_far(group, inverse_gap, arriving * (constants.diffuse * n_dot_l), arriving * highlight.height, receiver, tolerance));
}
