// Far lights change little from pixel to pixel, so each fragment of a quad evaluates a quarter of them for all four.
// A fragment that finds the result too rough evaluates them all itself.

#include "post/display.glsl"
#include "shading/far_light.glsl"
#include "shading/light_loop.glsl"
#include "shading/quad.glsl"
#include "surface/fragment.glsl"

// A quad that may lose fragments has no derivatives from there on, and `error_bound_of` knows no coat or sheen.
const bool CAN_SHARE = SHARES_FAR_LIGHTS && !IS_ALPHA_MASKED && !IS_PARTLY_SOLID && !HAS_CLEARCOAT && !HAS_SHEEN;

// The share of `light_error` that this may add.
const float SHARED_ERROR = 0.5;
// How far a normal may turn in half a pixel; and how far it may stray from turning evenly, or a material vary.
const float MOST_TURN = 0.015;
const float MOST_WOBBLE = 1e-3;

// No far light has a range, a cone or an ambient term, and saying so spares the work on them.
Incident evaluate_far(Light light, Patch center) {
    Light plain = Light(light.position, 0.0, light.color, NO_CONE, vec3(0.0), 1.0, light.attenuation, 0, vec3(0.0), 0, vec2(0.0), 0, 0);
    return evaluate_punctual(plain, center.position, center.normal);
}

// These two take every fourth, from number `quarter` on. All four fragments loop equally often, since a device need
// not keep a helper going alone.
void add_runs(inout FarLight sum, inout float evaluations, uvec2 runs, uint quarter, Patch center) {
    if (is_left(runs)) {
        do {
            uvec2 run = run_of(read_lightcut_entries(runs.x));
            do {
                uint own = run.x + quarter;
                add_far(sum, center, evaluate_far(fetch_light(min(own, run.y - 1)), center), own < run.y, 1.0);
                evaluations += 1.0;
            } while ((run.x += 4) < run.y);
        } while (++runs.x < runs.y);
    }
}

void add_groups(inout FarLight sum, inout float evaluations, uvec2 groups, uint quarter, Patch center) {
    if (is_left(groups)) {
        do {
            uvec2 own = groups.x + quarter + uvec2(0, 4);
            LightGroup first = fetch_group(read_lightcut_entries(min(own.x, groups.y - 1)));
            LightGroup second = fetch_group(read_lightcut_entries(min(own.y, groups.y - 1)));
            Incident from_first = evaluate_group(first, center.position, center.normal);
            Incident from_second = evaluate_group(second, center.position, center.normal);
            add_far(sum, center, from_first, own.x < groups.y, first.light_count);
            if (TAKES_TWO) {
                add_far(sum, center, from_second, own.y < groups.y, second.light_count);
            }
            evaluations += TAKES_TWO && groups.x + 4 < groups.y ? 2.0 : 1.0;
        } while ((groups.x += TAKES_TWO ? 8 : 4) < groups.y);
    }
}

FarLight sum_of_quarters(FarLight own, vec2 corner) {
    vec3 rest = quad_sum(vec3(own.diffuse_nearness, own.specular_nearness, own.light_count), corner);
    mat2x3 steps = mat2x3(quad_sum(own.diffuse_steps[0], corner), quad_sum(own.diffuse_steps[1], corner));
    return FarLight(max(quad_sum(own.diffuse, corner), 0.0), steps, max(quad_sum(own.specular, corner), 0.0), rest.x, rest.y, rest.z);
}

Patch patch_around(Bsdf bsdf, vec2 corner) {
    vec3 center = 0.25 * quad_sum(pixel_position, corner);
    vec3 mean_normal = quad_sum(bsdf.normal, corner);
    mean_normal *= inversesqrt(dot(mean_normal, mean_normal) + 1e-30);
    return Patch(
        frame.eye + center, mean_normal, 0.5 * mat2x3(dFdx(pixel_position), dFdy(pixel_position)),
        0.5 * mat2x3(dFdx(bsdf.normal), dFdy(bsdf.normal)), moved(bsdf, -view_direction(center), mean_normal));
}

// Whether this fragment reflects as its neighbours do, whatever their maps say, and sees the same highlights.
bool is_like_its_quad(Bsdf bsdf, Patch center) {
    mat2x4 fingerprint = fingerprint_of(bsdf);
    vec4 variation = max(fwidthFine(fingerprint[0]), fwidthFine(fingerprint[1]));
    float sweep = sharpness_of(bsdf) * distance(bsdf.mirrored_view, center.bsdf.mirrored_view);
    return all(lessThan(variation, vec4(MOST_WOBBLE))) && (!HAS_HIGHLIGHTS || sweep < 1.0) && diagonal_of(center.normal_steps) < MOST_TURN;
}

// Receives the far part of the cursor's lightcut and takes it off the cursor, if the quad can share it. Every fragment
// has to call this, helpers too. `color` is what the point has with no lamp.
void share_far_lights(inout Received sum, inout LightCursor cursor, Lightcut lightcut, uint index, Bsdf bsdf, vec3 position, vec3 color) {
    vec2 corner = quad_corner();
    Patch center = patch_around(bsdf, corner);
    // Both take derivatives, so neither may be skipped. Where a device denies helpers their reads, the counts differ.
    bool has_one_lightcut = fwidthFine(vec2(index, lightcut.group_count + lightcut.run_count)) == vec2(0.0);
    bool is_alike = is_like_its_quad(bsdf, center);
    bool are_all_fit = is_true_in_all(has_one_lightcut && is_alike, corner);
    bool is_wanted = !is_true_in_all(gl_HelperInvocation, corner);

    uint first_far_run = lightcut.first_run + lightcut.near_runs;
    uint first_far_group = lightcut.first_group + lightcut.near_groups;
    FarLight own = NO_FAR_LIGHT;
    if (are_all_fit && is_wanted) {
        add_runs(own, sum.light_counts.x, max(cursor.runs, first_far_run), quarter_at(corner), center);
        add_groups(own, sum.light_counts.x, max(cursor.groups, first_far_group), quarter_at(corner), center);
    }
    FarLight far = sum_of_quarters(own, corner);
    bool is_whole = is_true_in_all(are_all_fit, corner);

    // With MSAA a fragment need not be at its pixel's centre.
    vec2 place = steps_to(position - center.position, center.position_steps);
    Terms taken = Terms(vec3(0.0), max(far.diffuse + far.diffuse_steps * place, 0.0), far.specular);
    vec3 level = one_level(frame.exposure * (color + reflected(bsdf, taken)));
    vec3 error = frame.exposure * reflected(bsdf, error_bound_of(far, center, bsdf));
    bool is_good = is_whole && all(lessThanEqual(error, SHARED_ERROR * frame.light_error * batch.error_share * level))
        && distance(bsdf.normal, center.normal + center.normal_steps * place) < MOST_WOBBLE;
    if (is_good) {
        sum.light.diffuse += taken.diffuse;
        sum.light.specular += taken.specular;
        sum.light_counts.y += far.light_count;
        cursor.runs = min(cursor.runs, first_far_run);
        cursor.groups = min(cursor.groups, first_far_group);
    }
}
