#version 460
#pragma vertex lamps/visible_lamps.vert
#pragma choice drawing DIRECT DEPTH_ONLY DIMMED
// Adds a lamp's light to the HDR image. DIMMED takes what transparent surfaces let through, which is found against the
// depths that DEPTH_ONLY leaves.

#include "features.glsl"
#include "lamps/coverage.glsl"
#define VARYING in
#include "lamps/lamp.glsl"

#ifdef DIMMED
#include "source_image.glsl"
uniform SourceImage transmitted;
#endif
#ifndef DEPTH_ONLY
layout(location = 0) out vec4 result;
#endif

// A lamp that lies in a surface shows in front of it.
const float NEARER = 1.0 - 2e-5;

// A flat lamp has the nearest depth of its plane within the pixel, so that no sample of a ceiling that it is set into hides it.
float lamp_depth(uint kind) {
    vec3 origin = point_at(gl_FragCoord.xy, 0.0);
    vec3 ray = point_at(gl_FragCoord.xy, 1.0) - origin;
    vec3 to_center = place_and_reach.xyz - origin;
    float center = depth_of(place_and_reach.xyz), reach = place_and_reach.w;

    float inverse_length = inversesqrt(dot(ray, ray));
    float miss = length(cross(to_center, ray)) * inverse_length;
    float on_ball = (dot(to_center, ray) * inverse_length - sqrt(max(reach * reach - miss * miss, 0.0))) * inverse_length;

    vec3 facing = facing_and_sample.xyz;
    float slack = 0.5 * (abs(dot(facing, frame.ray_right)) + abs(dot(facing, frame.ray_down)));
    float height = -dot(facing, to_center) - frame.is_orthographic * slack;
    float on_plane = height / max((1.0 - frame.is_orthographic) * slack - dot(facing, ray), 1e-12);
    return clamp(kind == BALL ? on_ball : on_plane, center - reach, center + reach);
}

void main() {
    uint kind = uint(side_and_kind.w) & ~IS_SLENDER;
    bool is_slender = (uint(side_and_kind.w) & IS_SLENDER) != 0;
    float handover = up_and_handover.w;
    vec2 pixel = gl_FragCoord.xy + vec2(0.0, draw.first_row) - anchor_and_levels.xy;
    mat3 homography = mat3(side_and_kind.xyz, up_and_handover.xyz, center_and_splat.xyz);

    // Of the shape, and of the splat.
    vec2 covered = vec2(0.0, splat_coverage(center_and_splat.w, pixel));
    if (handover > 0.0) {
        covered.x = is_slender ? polygon_coverage(homography, kind == RECTANGLE, pixel) : wide_coverage(homography, kind == RECTANGLE, pixel);
    }
    covered *= vec2(handover, 1.0 - handover);

    float depth = lamp_depth(kind);
    if (covered == vec2(0.0) || (kind != SUN && (depth < draw.depths.x || depth > draw.depths.y))) {
        discard;
    }
    vec4 clip = frame.clip_from_relative * vec4(NEARER * depth * frame.forward, 1.0);
    gl_FragDepth = kind == SUN ? 0.0 : clamp(clip.z / clip.w, 0.0, 1.0);

#ifndef DEPTH_ONLY
    // Each sample is tone-mapped alone, so the light goes to as many as the lamp covers. That smooths its edge. A lamp
    // that is all edge gives it to every sample, or however bright it is it would be grey.
    float width = 2.0 * abs(determinant(mat2(homography))) / (max(length(homography[0].xy), length(homography[1].xy)) + 1e-30);
    float share = mix(1.0, covered.x, handover * (is_slender ? smoothstep(1.0, 3.0, width) : 1.0));
    float samples = HAS_MSAA ? 4.0 : 1.0;
    float taken = clamp(round(samples * share), 1.0, samples);
    int mask = (1 << int(taken)) - 1 << int(facing_and_sample.w);
    gl_SampleMask[0] = HAS_MSAA ? mask | mask >> 4 : 1;
    vec3 light = min(lamp_color * dot(covered, anchor_and_levels.zw) * (samples / taken), 2.0 * draw.brightest);
#ifdef DIMMED
    vec3 through = vec3(0.0);
    for (int i = 0; i < SAMPLES; i++) {
        through += texelFetch(transmitted, ivec2(gl_FragCoord.xy), i).rgb / float(SAMPLES);
    }
    light *= through;
#endif
    // A lamp hides nothing. It has just the alpha that its light needs to show over a clear background.
    result = vec4(light, min(largest(light), 1.0));
#endif
}
