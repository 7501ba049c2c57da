// Far lights change little from pixel to pixel, so each fragment of a quad evaluates a quarter of them for all four.
// A fragment that finds the result too rough evaluates them all itself.

#include "equation/far_light.glsl"
#include "geometry/lit.glsl"
#include "geometry/quad.glsl"
#include "lights/visit.glsl"

// A quad that may lose fragments has no derivatives from there on, and `error_bound_of` knows no coat or sheen.
const bool CAN_SHARE = SHARES_FAR_LIGHTS && !IS_ALPHA_MASKED && !IS_PARTLY_SOLID && !HAS_CLEARCOAT && !HAS_SHEEN;

// The share of `light_error` that this may add.
const float SHARED_ERROR = 0.5;
// How far a normal may turn in half a pixel; and how far it may stray from turning evenly, or a finish vary.
const float MOST_TURN = 0.015;
const float MOST_WOBBLE = 1e-3;

// No far light has a range, a cone or an ambient term, and saying so spares the work on them.
Incoming from_far(Light light, Patch center) {
    Light plain = Light(light.position, 0.0, light.color, NO_CONE, vec3(0.0), 1.0, light.attenuation, 0, vec3(0.0), 0);
    return from_local(plain, center.position, center.normal);
}

// These two take every fourth, from number `quarter` on. All four fragments loop equally often, since a device need
// not keep a helper going alone.
void add_runs(inout FarLight sum, uvec2 runs, uint quarter, Patch center) {
    if (runs.x < runs.y) {
        do {
            uvec2 run = run_of(read_lightcut_entries(runs.x));
            do {
                uint own = run.x + quarter;
                add_far(sum, center, from_far(fetch_light(min(own, run.y - 1)), center), own < run.y, 1.0);
                light_counts.x += 1.0;
            } while ((run.x += 4) < run.y);
        } while (++runs.x < runs.y);
    }
}

void add_groups(inout FarLight sum, uvec2 groups, uint quarter, Patch center) {
    if (groups.x < groups.y) {
        do {
            uvec2 own = groups.x + quarter + uvec2(0, 4);
            uvec2 indices = uvec2(read_lightcut_entries(min(own.x, groups.y - 1)), read_lightcut_entries(min(own.y, groups.y - 1)));
            LightGroup first = fetch_group(indices.x);
            LightGroup second = fetch_group(indices.y);
            Incoming from_first = from_group(first, center.position, center.normal);
            Incoming from_second = from_group(second, center.position, center.normal);
            add_far(sum, center, from_first, own.x < groups.y, first.light_count);
            if (TAKES_TWO) {
                add_far(sum, center, from_second, own.y < groups.y, second.light_count);
            }
            light_counts.x += TAKES_TWO && groups.x + 4 < groups.y ? 2.0 : 1.0;
        } while ((groups.x += TAKES_TWO ? 8 : 4) < groups.y);
    }
}

FarLight sum_of_quarters(FarLight own, vec2 corner) {
    vec3 rest = quad_sum(vec3(own.diffuse_nearness, own.specular_nearness, own.light_count), corner);
    mat2x3 steps = mat2x3(quad_sum(own.diffuse_steps[0], corner), quad_sum(own.diffuse_steps[1], corner));
    return FarLight(max(quad_sum(own.diffuse, corner), 0.0), steps, max(quad_sum(own.specular, corner), 0.0), rest.x, rest.y, rest.z);
}

Patch patch_around(vec2 corner) {
    vec3 center = 0.25 * quad_sum(pixel_position, corner);
    vec3 mean_normal = quad_sum(normal, corner);
    mean_normal *= inversesqrt(dot(mean_normal, mean_normal) + 1e-30);
    return Patch(
        frame.eye + center, mean_normal, 0.5 * mat2x3(dFdx(pixel_position), dFdy(pixel_position)),
        0.5 * mat2x3(dFdx(normal), dFdy(normal)), moved(reflector, -view_direction(center), mean_normal));
}

// Whether this fragment reflects as its neighbours do, whatever their maps say, and sees the same highlights.
bool is_like_its_quad(Patch center) {
    vec4 lobe = vec4(reflector.physical.f0, reflector.physical.base.alpha_squared);
    vec4 rest = vec4(reflector.physical.rise, reflector.physical.entering.x);
    vec4 variation = max(fwidthFine(lobe) / (lobe + 1e-6), fwidthFine(rest));
    float sweep = sharpness_of(reflector) * distance(reflector.phong.mirrored_view, center.reflector.phong.mirrored_view);
    return (!IS_PHYSICAL || all(lessThan(variation, vec4(MOST_WOBBLE)))) && (!HAS_HIGHLIGHTS || sweep < 1.0)
        && diagonal_of(center.normal_steps) < MOST_TURN;
}

// Takes the far part of the lightcut, and returns true, if the quad can share it. Every fragment has to call this, helpers
// too. `shares` are the material's, and `color` is what it has with no light.
bool share_far_lights(Lightcut lightcut, uint lightcut_index, Terms shares, vec3 color) {
    vec2 corner = quad_corner();
    Patch center = patch_around(corner);
    // Both take derivatives, so neither may be skipped. Where a device denies helpers their reads, the counts differ.
    bool has_one_lightcut = fwidthFine(vec2(lightcut_index, lightcut.group_count + lightcut.run_count)) == vec2(0.0);
    bool is_alike = is_like_its_quad(center);
    bool are_all_fit = is_true_in_all(has_one_lightcut && is_alike, corner);
    bool is_wanted = !is_true_in_all(!needs_lights(), corner);

    FarLight own = NO_FAR_LIGHT;
    if (are_all_fit && is_wanted) {
        add_runs(own, far_share_of(lightcut.first_run, lightcut.run_count, lightcut.near_runs, batch.runs), quarter_at(corner), center);
        add_groups(own, far_share_of(lightcut.first_group, lightcut.group_count, lightcut.near_groups, batch.groups), quarter_at(corner), center);
    }
    FarLight far = sum_of_quarters(own, corner);
    bool is_whole = is_true_in_all(are_all_fit, corner);

    // With MSAA a fragment need not be at its pixel's centre.
    vec2 place = steps_to(position - center.position, center.position_steps);
    Terms taken = Terms(vec3(0.0), max(far.diffuse + far.diffuse_steps * place, 0.0), far.specular);
    vec3 allowed = SHARED_ERROR * frame.light_error * batch.error_share * one_level(color + reflected(taken, shares));
    bool is_good = is_whole && all(lessThanEqual(reflected(error_bound_of(far, center, reflector), shares), allowed))
        && distance(normal, center.normal + center.normal_steps * place) < MOST_WOBBLE;
    if (is_good) {
        received.diffuse += taken.diffuse;
        received.specular += taken.specular;
        light_counts.y += far.light_count;
    }
    return is_good;
}
