// The one loop over lights. It knows a BSDF, the lights and what is seen of them only by their interfaces.

#include "bsdf/bsdf.glsl"
#include "lights/kinds.glsl"
#include "lights/kinds/group.glsl"
#include "lights/light_fetch.glsl"
#include "lights/modulation.glsl"
#include "shading/sampled_light.glsl"
#include "shading/sized_light.glsl"
#include "shadows/visibility.glsl"

// The light buffer under its field names, for RenderDoc, if it holds whole lights.
readonly buffer Lights { Light directional_lights[]; };

// What a point has received so far.
struct Received {
    Terms light;
    vec2 light_counts;   // evaluated, and reaching
    vec2 shadow_counts;  // rays, and triangle tests
};

const Received NOTHING_RECEIVED = Received(NO_LIGHT, vec2(0.0), vec2(0.0));

// `light` stands for `light_count` of the scene's. `weights` are the BSDF's, times the fade and what is seen.
void add_light(inout Received sum, Incident light, vec4 weights, float light_count) {
    sum.light.diffuse += light.color * weights.w;
    if (HAS_HIGHLIGHTS) {
        sum.light.specular += light.color * weights.rgb;
    }
    if (HAS_LIGHT_AMBIENT) {
        sum.light.ambient += light.ambient * light.fade;
    }
    sum.light_counts += vec2(1.0, light.fade > 0.0 ? light_count : 0.0);
}

// From a point.
void receive(inout Received sum, Bsdf bsdf, Incident light, bool is_seen, float light_count) {
    add_light(sum, light, bsdf_weights(bsdf, light) * (is_seen ? light.fade : 0.0), light_count);
}

void receive_if_seen(inout Received sum, Bsdf bsdf, Visibility visibility, Incident light, Target target, float light_count) {
    target.casts_shadows = target.casts_shadows && light.fade * light.in_front > 0.0;
    receive(sum, bsdf, light, is_seen(visibility, target, sum.shadow_counts), light_count);
}

// From one light of any size.
void receive_light(inout Received sum, Bsdf bsdf, vec3 position, Visibility visibility, Incident light, Target target, uint number) {
    vec2 jitter = jitter_at(uvec2(gl_FragCoord.xy), number);
    if (!HAS_SIZES) {
        receive_if_seen(sum, bsdf, visibility, light, target, 1.0);
    } else if (SAMPLES_SIZES) {
        add_light(sum, light, sampled_weights(bsdf, position - frame.eye, visibility, light, target, jitter, sum.shadow_counts), 1.0);
    } else {
        Silhouette silhouette = silhouette_of(target, position - frame.eye);
        light = softened(light, silhouette, bsdf.normal);
        target.casts_shadows = target.casts_shadows && light.fade * light.in_front > 0.0;
        Coverage seen = coverage_of(visibility, target, bsdf.normal, largest(light.color) * light.fade, jitter, sum.shadow_counts);
        add_light(sum, light, sized_weights(bsdf, light, silhouette, seen), 1.0);
    }
}

// The first of `lights` in an entry, if there is any.
void receive_local(inout Received sum, Bsdf bsdf, vec3 position, Visibility visibility, uint first, uint lights) {
    Light light = modulated(fetch_light(first + max(findLSB(lights), 0)), position, bsdf.normal);
    Incident incident = evaluate_light(local_kind(light), light, position, bsdf.normal);
    incident.fade = lights != 0 ? incident.fade : 0.0;
    receive_light(sum, bsdf, position, visibility, incident, light_target(local_kind(light), light, frame.eye), light.source);
    sum.light_counts.x -= float(lights == 0);
}

// `position` is in the world.
//
// Where a loop tests first, lavapipe runs its body once more than needed. With the test last, it keeps right for lanes
// that finish early only what is updated in place, such as a running sum: carry nothing else out of such a loop.
void receive_lights(inout Received sum, Bsdf bsdf, vec3 position, Visibility visibility) {
    for (uint i = visibility.lights.directional.x; HAS_DIRECTIONAL && i < visibility.lights.directional.y; i++) {
        // glslang makes invalid SPIR-V of `?:` between structures of two layouts.
        Light light = fetch_directional(i);
        if (TEXELS_PER_LIGHT == WHOLE_LIGHT) {
            light = directional_lights[i];
        }
        note_directional(visibility);
        Incident incident = evaluate_light(DIRECTIONAL_LIGHT, light, position, bsdf.normal);
        receive_light(sum, bsdf, position, visibility, incident, light_target(DIRECTIONAL_LIGHT, light, frame.eye), i);
    }
    if ((HAS_UNCULLED_LIGHTS || HAS_LIGHT_LISTS || HAS_LIGHTCUTS) && has_local(visibility)) {
        do {
            LightEntry entry = next_local(visibility);
            do {
                receive_local(sum, bsdf, position, visibility, entry.first, entry.lights);
                entry.lights &= entry.lights - 1;
                if (TAKES_TWO && !HAS_SHADOWS && !HAS_SIZES) {
                    receive_local(sum, bsdf, position, visibility, entry.first, entry.lights);
                    entry.lights &= entry.lights - 1;
                }
            } while (entry.lights != 0);
        } while (has_local(visibility));
    }
    if (has_group(visibility)) {
        do {
            uint index = next_group_of(visibility);
            LightGroup group = fetch_group(index);
            Incident incident = evaluate_group(group, position, bsdf.normal);
            Target target = any_point_of(group_target(group, frame.eye), position - frame.eye, index);
            receive_if_seen(sum, bsdf, visibility, incident, target, group.light_count);
        } while (has_group(visibility));
    }
}
