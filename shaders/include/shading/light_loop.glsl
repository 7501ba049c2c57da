// The one loop over lights. It knows a BSDF, the lights and what is seen of them only by their interfaces.

#include "bsdf/bsdf.glsl"
#include "lights/kinds.glsl"
#include "lights/kinds/group.glsl"
#include "lights/light_fetch.glsl"
#include "lights/modulation.glsl"
#include "shading/sampled_light.glsl"
#include "shading/sized_light.glsl"
#include "shadows/visibility.glsl"
#include "software.glsl"

// The light buffer under its field names, for RenderDoc, if it holds whole lights.
readonly buffer Lights { Light directional_lights[]; };

// What a point has received so far.
struct Received {
    Terms light;
    vec2 light_counts;   // evaluated, and reaching
    vec2 shadow_counts;  // rays, and triangle tests
};

const Received NOTHING_RECEIVED = Received(NO_LIGHT, vec2(0.0), vec2(0.0));

void add_terms(inout Terms sum, vec3 color, vec4 weights) {
    sum.diffuse += color * weights.w;
    if (HAS_HIGHLIGHTS) {
        sum.specular += color * weights.rgb;
    }
}

// `light` stands for `light_count` of the scene's. `weights` are the BSDF's, times the fade and what is seen.
void add_light(inout Received sum, Incident light, vec4 weights, float light_count) {
    add_terms(sum.light, light.color, weights);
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

// Lights whose outlines are yet to be integrated. Most lights are small, so those of a fragment are put off, and then
// neighbouring threads do theirs together.
struct LargeLights {
    uvec4 indices;
    uvec4 coverages;
    uint count;
};

const bool HAS_OUTLINES = HAS_SIZES && !SAMPLES_SIZES;

bool has_room(LargeLights large) {
    return !HAS_OUTLINES || large.count < 4;
}

// From light number `index`, of any size, but for what it leaves among the `large` ones.
void receive_light(inout Received sum, inout LargeLights large, Bsdf bsdf, vec3 position, Visibility visibility, uint kind, Light light, uint index, bool is_there) {
    Incident incident = evaluate_light(kind, light, position, bsdf.normal);
    incident.fade = is_there ? incident.fade : 0.0;
    Target target = light_target(kind, light, frame.eye);
    vec2 jitter = jitter_at(uvec2(gl_FragCoord.xy), light.source);
    if (!HAS_SIZES) {
        receive_if_seen(sum, bsdf, visibility, incident, target, 1.0);
    } else if (SAMPLES_SIZES) {
        add_light(sum, incident, sampled_weights(bsdf, position - frame.eye, visibility, incident, target, jitter, sum.shadow_counts), 1.0);
    } else {
        incident = softened(incident, target, bsdf.normal);
        bool arrives = incident.fade > 0.0 && incident.in_front > 0.0;
        target.casts_shadows = target.casts_shadows && arrives;
        Coverage seen = coverage_of(visibility, target, bsdf.normal, brightness_of(incident, target, 1.0), jitter, sum.shadow_counts);
        float by_outline = arrives && seen.share > 0.0 ? share_by_outline(largeness_of(bsdf, incident, target)) : 0.0;
        add_light(sum, incident, by_outline < 1.0 ? bsdf_weights(bsdf, incident) * (incident.fade * seen.share * (1.0 - by_outline)) : vec4(0.0), 1.0);
        if (by_outline > 0.0) {
            large = LargeLights(uvec4(index, large.indices.xyz), uvec4(pack_coverage(seen), large.coverages.xyz), large.count + 1);
        }
    }
    sum.light_counts.x -= float(!is_there);
}

void receive_outlines(inout Received sum, inout LargeLights large, Bsdf bsdf, vec3 position) {
    do {
        if (HAS_OUTLINES && large.count > 0) {
            Light light = modulated(fetch_light(large.indices.x, HAS_SPOTS || HAS_DIRECTIONAL), position, bsdf.normal);
            uint kind = kind_at(large.indices.x, light, frame.directional_count);
            Incident incident = evaluate_light(kind, light, position, bsdf.normal);
            Target target = light_target(kind, light, frame.eye);
            add_terms(sum.light, incident.color, outline_weights(bsdf, incident, target, position - frame.eye, unpack_coverage(large.coverages.x)));
            large = LargeLights(large.indices.yzww, large.coverages.yzww, large.count - 1);
        }
    } while (HAS_OUTLINES && large.count > 0);
}

// Takes the first light off an entry, if there is any, or two.
void receive_local(inout Received sum, inout LargeLights large, Bsdf bsdf, vec3 position, Visibility visibility, inout LightEntry entry) {
    uvec2 left = uvec2(entry.lights, entry.lights & (entry.lights - 1));
    uvec2 indices = entry.first + max(findLSB(left), 0);
    Light first = modulated(fetch_light(indices.x), position, bsdf.normal);
    Light second = modulated(fetch_light(indices.y), position, bsdf.normal);
    receive_light(sum, large, bsdf, position, visibility, local_kind(first), first, indices.x, left.x != 0);
    entry.lights = left.y;
    if (TAKES_TWO && !HAS_SHADOWS && !HAS_SIZES) {
        receive_light(sum, large, bsdf, position, visibility, local_kind(second), second, indices.y, left.y != 0);
        entry.lights &= entry.lights - 1;
    }
}

// `position` is in the world.
//
// Where a loop tests first, lavapipe runs its body once more than needed. With the test last, it keeps right for lanes
// that finish early only what is updated in place: carry nothing else out of such a loop. Even a sum of vectors may get
// one more term, or on SwiftShader lose its last, unless it is added under an `if`.
void receive_lights(inout Received sum, Bsdf bsdf, vec3 position, Visibility visibility) {
    LargeLights large = LargeLights(uvec4(0), uvec4(0), 0);
    uvec2 directional = visibility.lights.directional;
    LightEntry entry = LightEntry(0, 0, false);
    do {
        for (; HAS_DIRECTIONAL && is_left(directional) && has_room(large); directional.x++) {
            // glslang makes invalid SPIR-V of `?:` between structures of two layouts.
            Light light = fetch_directional(directional.x);
            if (TEXELS_PER_LIGHT == WHOLE_LIGHT) {
                light = directional_lights[directional.x];
            }
            note_directional(visibility);
            receive_light(sum, large, bsdf, position, visibility, DIRECTIONAL_LIGHT, light, directional.x, true);
        }
        if ((HAS_UNCULLED_LIGHTS || HAS_LIGHT_LISTS || HAS_LIGHTCUTS) && (entry.lights != 0 || has_local(visibility)) && has_room(large)) {
            do {
                if (!HAS_OUTLINES || entry.lights == 0) {
                    entry = next_local(visibility);
                }
                do {
                    receive_local(sum, large, bsdf, position, visibility, entry);
                } while (entry.lights != 0 && has_room(large));
            } while (has_local(visibility) && has_room(large));
        }
        receive_outlines(sum, large, bsdf, position);
    } while (HAS_OUTLINES && (is_left(directional) || entry.lights != 0 || has_local(visibility)));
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
