// With MSAA a fragment is shaded at one point for all its samples, and that point may be hidden: where a floor
// runs on under a wall, it can lie next door. Its shadow rays have to start among the samples that are seen.

#include "camera.glsl"
#include "surface/fragment.glsl"
#include "source_image.glsl"

// For each sample, the depth of its opaque fragment at the pixel's centre. That tells fragments apart, as a
// centroid would not: lavapipe moves it with the depth test, and so from pass to pass.
uniform SourceImage center_depths;

// Vulkan's standard places, from the pixel's centre.
const vec2 SAMPLE_PLACES[4] = vec2[](vec2(-0.125, -0.375), vec2(0.375, -0.125), vec2(-0.375, 0.125), vec2(0.125, 0.375));

// From the shaded point to the middle of the fragment's visible samples, unless all are.
vec3 shift_into_view(Fragment fragment) {
    if (SAMPLES == 1) {
        return vec3(0.0);
    }
    vec4 noted = vec4(0.0);
    float depth = depth_of(pixel_position);
    float own = 3e38;
    for (int i = 0; i < SAMPLES; i++) {
        noted[i] = texelFetch(center_depths, ivec2(gl_FragCoord.xy), i).x;
        own = covers(i) && abs(noted[i] - depth) < abs(own - depth) ? noted[i] : own;
    }
    vec3 sum = vec3(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        bool is_in_front = IS_TRANSPARENT ? noted[i] == 0.0 || noted[i] > depth : noted[i] == own;
        sum += is_in_front && covers(i) ? vec3(SAMPLE_PLACES[i], 1.0) : vec3(0.0);
    }
    vec2 pixel = floor(gl_FragCoord.xy) + 0.5 + sum.xy / max(sum.z, 1.0);
    return sum.z > 0.0 && sum.z < float(SAMPLES) ? shift_to(pixel, true_position(fragment), fragment.face_normal) : vec3(0.0);
}
