#version 460
#pragma vertex geometry/geometry.vert
#pragma choice culling UNCULLED CLUSTERED GROUPED
#pragma choice shadows UNSHADOWED TRAVERSED QUERIED
// Shades a fragment with one batch of its lights. With shadows, it traces a ray to each that would add to it.

#include "geometry/lit.glsl"
#include "hash.glsl"
#include "loop_limit.glsl"
#include "shadows/in_view.glsl"
#include "shadows/origin.glsl"
#include "shadows/target.glsl"
#if defined(TRAVERSED)
#include "shadows/bvh_ray.glsl"
#elif defined(QUERIED)
#include "shadows/queried_ray.glsl"
#endif

// The light buffer under its field names, if it holds whole lights. Where all lanes read one light, this is the faster way.
readonly buffer Lights { Light directional_lights[]; };

vec3 origin;

void take_if_seen(Incoming light, Target target, float light_count) {
#ifdef UNSHADOWED
    take(light, true, light_count);
#else
    target.casts_shadows = target.casts_shadows && light.fade * light.in_front > 0.0;
    take(light, !is_blocked(origin, target, shadow_counts), light_count);
#endif
}

void visit_light(uint index, bool is_culled) {
    Light light = fetch_light(index);
    take_if_seen(from_local(light, position, normal), target_of(light, false), 1.0);
}

void visit_two(uvec2 indices, bool has_second) {
    Light first = fetch_light(indices.x);
    Light second = fetch_light(indices.y);
    Incoming from_first = from_local(first, position, normal);
    Incoming from_second = from_local(second, position, normal);
    from_second.fade = has_second ? from_second.fade : 0.0;
    take(from_first, true, 1.0);
    if (TAKES_TWO) {
        take(from_second, true, 1.0);
        light_counts.x -= float(!has_second);
    }
}

void visit_group(uint index) {
    LightGroup group = fetch_group(index);
    take_if_seen(from_group(group, position, normal), target_of(group), group.light_count);
}

#include "lights/visit.glsl"
#ifdef GROUPED
#include "lights/far_lights.glsl"
#endif

// Blocks of 4 by 2 are what a software device shades at once.
bool is_sampled() {
    uvec2 block = (uvec2(gl_FragCoord.xy) + uvec2(0, batch.first_row)) / uvec2(4, 2);
    return hash((block.x + (block.y << 16)) ^ batch.sample_seed) <= batch.sample_limit;
}

ClusterList own_list() {
    uvec2 tile = uvec2(gl_FragCoord.xy) >> findLSB(frame.tile_size);
    if (IS_TRANSPARENT) {
        return fetch_list(cluster_index(tile, TRANSPARENT_LAYER, frame.tiles));
    }
    float split = fetch_list(cluster_index(tile, NEAR_LAYER, frame.tiles)).split;
    return fetch_list(cluster_index(tile, past_split(split, view_depth, normal) > 0.0 ? FAR_LAYER : NEAR_LAYER, frame.tiles));
}

void take_unculled() {
    if (HAS_DIRECTIONAL) {
        uvec2 run = share_of(0, frame.directional_count, batch.lights);
        for (uint i = run.x; i < run.y; i++) {
            Light light;
            if (TEXELS_PER_LIGHT == WHOLE_LIGHT) {
                light = directional_lights[i];
            } else {
                light = fetch_directional(i);
            }
            take_if_seen(from_directional(light, normal), target_of(light, true), 1.0);
        }
    }
    if (HAS_UNCULLED_LIGHTS) {
        visit_run(frame.unculled_first, !IS_SAMPLED || is_sampled() ? frame.unculled_count : 0);
    }
}

bool receive_lights(Terms shares, vec3 color) {
#ifndef UNCULLED
    ClusterList list = own_list();
#endif
#ifdef GROUPED
    Lightcut lightcut = fetch_lightcut(list.lightcut);
    if (CAN_SHARE && share_far_lights(lightcut, list.lightcut, shares, color)) {
        lightcut.group_count = lightcut.near_groups;
        lightcut.run_count = lightcut.near_runs;
    }
#endif
    if (needs_lights()) {
#ifndef UNSHADOWED
        origin = ray_origin(shift_into_view());
#endif
        take_unculled();
#ifndef UNCULLED
        if (HAS_LIGHT_LISTS) {
            visit_list(list);
        }
#endif
#ifdef GROUPED
        visit_lightcut(lightcut);
#endif
    }
#ifdef UNSHADOWED
    return true;
#else
    return !loops_were_truncated();
#endif
}
