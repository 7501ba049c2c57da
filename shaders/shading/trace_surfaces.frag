#version 460
#pragma vertex post/full_screen.vert
#pragma choice rays TRAVERSED QUERIED
// Finds a pixel's surfaces by a ray from the camera, and lights them with one batch of all the lights, into the HDR image.
// A material's constants say here what any of the scene's materials uses.

#include "camera.glsl"
#include "post/display.glsl"
#include "shading/headlamp.glsl"
#include "shading/light_loop.glsl"
#include "surface/hit.glsl"

struct ViewDepths {
    float near;
    float far;
};
layout(push_constant) uniform PushBlock { ViewDepths depths; };

layout(location = 0) out vec4 result;

// Distances that differ by less than this share are one: at a shared edge, or of a decal and its wall.
const float SAME_DISTANCE = 2e-5;
const float MOST_TAPS = 16.0;

Ray camera_ray(vec2 pixel) {
    vec3 direction = view_direction(point_at(pixel, 1.0));
    float per_depth = 1.0 / depth_of(direction);
    return Ray(point_at(pixel, 0.0), direction, depths.near * per_depth, depths.far * per_depth, OPAQUE_SURFACES, true);
}

vec3 light_of(HitSurface it, Bsdf bsdf) {
    if (!it.is_lit) {
        return batch.index == 0 ? it.surface.emissive : vec3(0.0);
    }
    Received sum = NOTHING_RECEIVED;
    receive_headlamp(sum, bsdf, it.surface);
    LightCursor lights = cursor_over(ClusterList(0, 0, NO_SPLIT, 0), Lightcut(0, 0, 0, 0, 0, 0, 0, 0));
    receive_lights(sum, bsdf, frame.eye + it.surface.position, Visibility(lights, it.start));
    return reflected(bsdf, sum.light) / float(batch.rounds) + (batch.index == 0 ? without_lamps(bsdf, it.surface, frame.ambient) : vec3(0.0));
}

void main() {
    Ray ray = camera_ray(gl_FragCoord.xy);
    Hit opaque = closest_hit(ray);
    vec4 clip = frame.clip_from_relative * vec4(ray.origin + opaque.distance * ray.direction, 1.0);
    gl_FragDepth = is_found(opaque) ? clamp(clip.z / clip.w, 0.0, 1.0) : 0.0;

    // The transparent layers from front to back, and then the opaque surface.
    ray.kinds = TRANSPARENT_SURFACES;
    ray.far = opaque.distance * (1.0 + SAME_DISTANCE);
    vec3 color = vec3(0.0);
    vec4 through = vec4(1.0);  // and in w, what alpha leaves
    do {
        Hit hit = opaque;
        if (IS_TRANSPARENT) {
            Hit layer = closest_hit(ray);
            hit = is_found(layer) ? layer : opaque;
            ray.near = layer.distance * (1.0 + SAME_DISTANCE);
        }
        if (is_found(hit)) {
            float depth = depth_of(ray.origin + hit.distance * ray.direction);
            HitSurface it = surface_of(hit, ray.direction, RayCone(pixel_width(depth), MOST_TAPS));
            Bsdf bsdf = bsdf_of(it.surface);
            if (!TINTS_BEHIND && it.coverage > 0.0) {
                color += through.rgb * it.coverage * min(light_of(it, bsdf) * (frame.exposure * batch.scale), BRIGHTEST);
            }
            vec3 passed = mix(vec3(1.0), IS_GLASS ? transmittance(bsdf, it.surface) : vec3(0.0), it.coverage);
            through *= vec4(passed, sum_of(passed) / 3.0);
        }
        ray.kinds = hit.instance == opaque.instance ? 0 : ray.kinds;
    } while (IS_TRANSPARENT && ray.kinds != 0 && through.w > 0.0);

    // With glass the background is tinted by a drawing of its own, which sets alpha too.
    result = TINTS_BEHIND ? vec4(through.rgb, 1.0 - through.w) : vec4(min(color, BRIGHTEST), IS_GLASS ? 0.0 : 1.0 - through.w);
    result.g = !TINTS_BEHIND && loops_were_truncated(frame.tile_size) ? TRUNCATED : result.g;
}
