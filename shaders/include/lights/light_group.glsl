// Lights with no range form a complete binary tree of groups; see docs/light-groups.md. Group 1 is the
// root, the children of n are 2n and 2n + 1, and the last half of the groups are the cells of the sort.

#include "features.glsl"
#include "lights/cluster.glsl"
#include "math.glsl"
#include "table.glsl"

// Means and variances are weighted by power. What shading needs comes first.
struct LightGroup {
    vec3 position;  // the mean
    float cos_inner;
    vec3 color;  // the sum
    float light_count;
    vec3 variance;  // of position, along each axis, with the lights' own sizes
    float cos_outer;
    vec3 direction;          // the mean, which is shorter the more they differ
    float direction_spread;  // no light's direction is farther from it
    vec4 attenuation;        // as `attenuation_at` takes it, scaled to give 1 at the reference distance
    vec3 ambient;            // the sum
    float cone_spread;       // no light's cosines are farther from the means
    vec3 low;
    float power;
    vec3 high;
    float concentration;  // the sum of the squares of the lights' shares of the power
    vec4 attenuation_low;
    vec4 attenuation_high;
    vec3 representative;  // the position of one of its lights, drawn by power, whose shadow stands for the group's
    float representative_casts;
    float representative_radius;
    float area_share;  // of area lights, whose cone is never squared
    vec2 unused;
};

// The lights that a cluster evaluates in place of all those with no range.
struct Lightcut {
    uint first_group;  // entries that name a group
    uint group_count;
    uint first_run;  // entries that name a run of lights: the first times 256, plus how many
    uint run_count;
    uint first_unvisited;  // lights that the traversal had no time or room for; all are evaluated
    uint unvisited_count;
    uint near_groups;  // these come first, and the pixels of a quad can share the rest; see quad_sharing.glsl
    uint near_runs;
};

const Lightcut NO_LIGHTCUT = Lightcut(0, 0, 0, 0, 0, 0, 0, 0);

TABLE(vec4, groups)

// A cone that is at full strength in every direction, however much it is blurred.
const vec2 ALL_ROUND = vec2(-10.0, -11.0);

vec4 group_texel(uint group, uint texel, bool is_used) {
    return is_used ? read_groups(group * 12 + texel) : vec4(0.0);
}

LightGroup fetch_group(uint group) {
    vec4 place = group_texel(group, 0, true);
    vec4 color = group_texel(group, 1, true);
    vec4 variance = group_texel(group, 2, true);
    vec4 direction = group_texel(group, 3, HAS_SPOTS);
    vec4 ambient = group_texel(group, 5, HAS_LIGHT_AMBIENT || HAS_SPOTS);
    vec4 low = group_texel(group, 6, true);
    vec4 high = group_texel(group, 7, true);
    vec4 representative = group_texel(group, 10, GROUPS_CAST_SHADOWS);
    vec4 shape = group_texel(group, 11, HAS_SIZES);
    return LightGroup(
        place.xyz, place.w, color.rgb, color.w, variance.xyz, variance.w, direction.xyz, direction.w,
        group_texel(group, 4, HAS_ATTENUATION), ambient.rgb, ambient.w, low.xyz, low.w, high.xyz, high.w,
        group_texel(group, 8, HAS_ATTENUATION), group_texel(group, 9, HAS_ATTENUATION), representative.xyz, representative.w,
        shape.x, HAS_AREAS ? shape.y : 0.0, shape.zw);
}

// Whether none of its lights adds anything to the cluster, for being behind all its surfaces.
bool is_behind(LightGroup group, Cluster cluster) {
    vec3 to_box = 0.5 * group.low + 0.5 * group.high - cluster.center;
    return greatest_height(cluster, to_box, 0.5 * group.high - 0.5 * group.low) <= 0.0
        && (!HAS_LIGHT_AMBIENT || group.ambient == vec3(0.0));
}

// The share of values above 0, where they are spread evenly within `reach` of `mean`.
float share_above_zero(float mean, float reach) {
    return clamp(0.5 + 0.5 * mean / reach, 0.0, 1.0);
}

// The mean of max(value, 0) over the same values.
float mean_above_zero(float mean, float reach) {
    float share = share_above_zero(mean, reach);
    return max(reach * share * share, mean);
}

// The mean of the group's cones, towards a point that is `to_group` from it in a direction.
float mean_cone(LightGroup group, vec3 to_group, float inverse_distance_squared) {
    float cos_theta = -dot(group.direction, to_group);
    float aim_variance = max(1.0 - dot(group.direction, group.direction), 0.0);
    float place_variance = max(dot(group.variance, 1.0 - to_group * to_group), 0.0) * inverse_distance_squared;
    float sin_squared = max(1.0 - aim_variance - cos_theta * cos_theta, 0.0);
    float reach = sqrt(1.5 * (aim_variance + place_variance) * sin_squared + 0.5 * aim_variance * aim_variance) + 1e-7;
    // A hard edge is widened a little, or the difference would be lost to rounding.
    float ramp = max(group.cos_inner - group.cos_outer, 0.02 * reach);
    float past_outer = min(cos_theta - group.cos_outer, ramp + reach);
    float linear = clamp((mean_above_zero(past_outer, reach) - mean_above_zero(past_outer - ramp, reach)) / ramp, 0.0, 1.0);
    if (IS_PHYSICAL) {
        // The ramp is squared, so this is its integral at both ends of the spread.
        float spread = max(reach / ramp, 1e-3);
        vec2 ends = past_outer / ramp + vec2(spread, -spread);
        vec2 within = clamp(ends, 0.0, 1.0);
        vec2 integral = within * within * within / 3.0 + max(ends - 1.0, 0.0);
        float squared = clamp((integral.x - integral.y) / (2.0 * spread), 0.0, 1.0);
        return HAS_AREAS ? mix(squared, linear, group.area_share) : squared;
    }
    return linear;
}
