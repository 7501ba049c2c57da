#version 460
#pragma vertex geometry/geometry.vert
#pragma choice visibility UNSHADOWED SHAFTS TRAVERSED QUERIED
// Lights a fragment with one batch of its lights, into the HDR image.

#include "shading/fragment_lights.glsl"
#include "shading/headlamp.glsl"
#include "shading/light_loop.glsl"
#include "shading/quad_sharing.glsl"

layout(location = 0) out vec4 result;

// The budget counts lights, but not the turns that a ray or an outline takes.
#if defined(TRAVERSED) || defined(QUERIED)
const bool MAY_LOOP_LONG = true;
#else
const bool MAY_LOOP_LONG = HAS_SIZES;
#endif

// `color` is what the fragment has with no lamp.
Received light_of(Fragment fragment, Surface surface, Bsdf bsdf, vec3 color) {
    Received sum = NOTHING_RECEIVED;
    vec3 position = frame.eye + surface.position;
    receive_headlamp(sum, bsdf, surface);
    ClusterList list = list_of(fragment, surface.normal);
    Lightcut lightcut = fetch_lightcut(list.lightcut);
    LightCursor lights = cursor_over(list, lightcut);
    lights.unculled = is_sampled() ? lights.unculled : uvec2(0);
    if (CAN_SHARE) {
        share_far_lights(sum, lights, lightcut, list.lightcut, bsdf, position, color);
    }
    // A helper's result is thrown away, and with MSAA lavapipe runs hidden fragments as helpers.
    if (!gl_HelperInvocation) {
        receive_lights(sum, bsdf, position, visibility_of(fragment, lights));
    }
    return sum;
}

void main() {
    Fragment fragment = this_fragment();
    Surface surface = surface_of(fragment);
    Bsdf bsdf = bsdf_of(surface);
    vec3 color = batch.index == 0 ? without_lamps(bsdf, surface, frame.ambient) : vec3(0.0);
    if (is_absent()) {
        discard;
    }
    float coverage = IS_TRANSPARENT && !IS_ALPHA_MASKED ? surface.opacity : 1.0;
    if (OUTPUT == OUTPUT_NORMALS) {
        result = vec4(0.5 * surface.normal + 0.5, 1.0);
        return;
    }
    if (TINTS_BEHIND) {
        vec3 through = mix(vec3(1.0), transmittance(bsdf, surface), coverage);
        result = vec4(through, 1.0 - dot(through, vec3(1.0 / 3.0)));
        return;
    }

    Received sum = NOTHING_RECEIVED;
    if (IS_LIT) {
        sum = light_of(fragment, surface, bsdf, color);
        float weight = HAS_SIZES ? 1.0 / float(batch.rounds) : 1.0;
        color += reflected(bsdf, sum.light) * weight;
        sum.light_counts *= weight;
    }
    if (OUTPUT == OUTPUT_RADIANCE) {
        result = vec4(min(color * (frame.exposure * batch.scale), BRIGHTEST), IS_GLASS ? 0.0 : 1.0) * coverage;
    } else if (OUTPUT == OUTPUT_LIGHT_COUNTS) {
        result = batch.scale * vec4(sum.light_counts.x, 1.0, 0.0, sum.light_counts.y);
    } else {
        result = batch.scale * vec4(sum.shadow_counts.x, 1.0, sum.shadow_counts.y, 0.0);
    }
    result.g = MAY_LOOP_LONG && loops_were_truncated(frame.tile_size) ? TRUNCATED : result.g;
}
