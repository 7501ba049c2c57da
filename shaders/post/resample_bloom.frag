#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma vertex post/full_screen.vert
#pragma choice direction DOWN UP
// One step down or up the bloom pyramid. Both use the same tent, integrated over each fine texel. So the weights add
// up alike for every texel of either level, whatever their sizes, and no light is added or lost, at the borders too.

struct BloomStep {
    vec2 fine_size;
    vec2 coarse_size;
    float own_share;  // UP: of the fine level's own blur, beside all the wider ones
};
layout(push_constant) uniform PushBlock { BloomStep step; };
uniform texture2D source;
uniform texture2D own_blur;

layout(location = 0) out vec4 result;

vec2 ramp_integral(vec2 x) {
    vec2 within = clamp(x, 0.0, 1.0);
    return within * (x - 0.5 * within);
}

// Of the fine texel, the share that goes to this coarse one and all after it.
vec2 share_from(vec2 fine, vec2 coarse) {
    vec2 width = step.coarse_size / step.fine_size;
    vec2 start = fine * width + 0.5 - coarse;
    vec2 share = (ramp_integral(start + width) - ramp_integral(start)) / width;
    return mix(share, vec2(1.0), equal(coarse, vec2(0.0))) * vec2(lessThan(coarse, step.coarse_size));
}

float weight_of(vec2 fine, vec2 coarse) {
    vec2 weights = max(share_from(fine, coarse) - share_from(fine, coarse + 1.0), 0.0);
    return weights.x * weights.y;
}

void main() {
    vec2 own = floor(gl_FragCoord.xy);
#ifdef DOWN
    vec2 ratio = step.fine_size / step.coarse_size;
    vec2 first = max(floor((own - 0.5) * ratio), 0.0);
    vec2 end = min(ceil((own + 1.5) * ratio), step.fine_size);
#else
    vec2 ratio = step.coarse_size / step.fine_size;
    vec2 first = max(floor(own * ratio - 0.5), 0.0);
    vec2 end = min(ceil((own + 1.0) * ratio + 0.5), step.coarse_size);
#endif
    vec4 sum = vec4(0.0);
    float weights = 0.0;
    for (vec2 at = first; at.y < end.y; at = at.x + 1.0 < end.x ? at + vec2(1.0, 0.0) : vec2(first.x, at.y + 1.0)) {
#ifdef DOWN
        float weight = weight_of(at, own);
#else
        float weight = weight_of(own, at);
#endif
        sum += weight * texelFetch(source, ivec2(at), 0);
        weights += weight;
    }
    result = sum / weights;
#ifdef UP
    result = mix(result, texelFetch(own_blur, ivec2(own), 0), step.own_share);
#endif
}
