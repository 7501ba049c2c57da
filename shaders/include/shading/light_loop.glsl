// The one loop over lights. It knows a BSDF, the lights and what is seen of them only by their interfaces.

#include "bsdf/bsdf.glsl"
#include "lights/kinds.glsl"
#include "lights/kinds/group.glsl"
#include "lights/light_fetch.glsl"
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

// `light` stands for `light_count` of the scene's.
void receive(inout Received sum, Bsdf bsdf, Incident light, bool is_seen, float light_count) {
    vec4 weights = bsdf_weights(bsdf, light) * (is_seen ? light.fade : 0.0);
    sum.light.diffuse += light.color * weights.w;
    if (HAS_HIGHLIGHTS) {
        sum.light.specular += light.color * weights.rgb;
    }
    if (HAS_LIGHT_AMBIENT) {
        sum.light.ambient += light.ambient * light.fade;
    }
    sum.light_counts += vec2(1.0, light.fade > 0.0 ? light_count : 0.0);
}

void receive_if_seen(inout Received sum, Bsdf bsdf, Visibility visibility, Incident light, Target target, float light_count) {
    target.casts_shadows = target.casts_shadows && light.fade * light.in_front > 0.0;
    receive(sum, bsdf, light, is_seen(visibility, target, sum.shadow_counts), light_count);
}

// The first of `lights` in an entry, if there is any.
void receive_local(inout Received sum, Bsdf bsdf, vec3 position, Visibility visibility, uint first, uint lights) {
    Light light = fetch_light(first + max(findLSB(lights), 0));
    Incident incident = evaluate_light(local_kind(light), light, position, bsdf.normal);
    incident.fade = lights != 0 ? incident.fade : 0.0;
    receive_if_seen(sum, bsdf, visibility, incident, sample_light(local_kind(light), light, frame.eye, LIGHT_CENTER), 1.0);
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
        receive_if_seen(sum, bsdf, visibility, incident, sample_light(DIRECTIONAL_LIGHT, light, frame.eye, LIGHT_CENTER), 1.0);
    }
    if ((HAS_UNCULLED_LIGHTS || HAS_LIGHT_LISTS || HAS_LIGHTCUTS) && has_local(visibility)) {
        do {
            LightEntry entry = next_local(visibility);
            do {
                receive_local(sum, bsdf, position, visibility, entry.first, entry.lights);
                entry.lights &= entry.lights - 1;
                if (TAKES_TWO && !HAS_SHADOWS) {
                    receive_local(sum, bsdf, position, visibility, entry.first, entry.lights);
                    entry.lights &= entry.lights - 1;
                }
            } while (entry.lights != 0);
        } while (has_local(visibility));
    }
    if (has_group(visibility)) {
        do {
            LightGroup group = fetch_group(next_group_of(visibility));
            Incident incident = evaluate_group(group, position, bsdf.normal);
            receive_if_seen(sum, bsdf, visibility, incident, sample_group(group, frame.eye), group.light_count);
        } while (has_group(visibility));
    }
}
