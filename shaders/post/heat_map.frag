#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma vertex post/full_screen.vert
// Shows a count as a colour.

const int STOPS = 8;
struct HeatScale {
    vec4 stops[STOPS];  // colours, each with the count that it stands for
    vec4 counted;       // picks the count from a pixel, and undoes its scale
    float empty_alpha;
};
uniform HeatBlock { HeatScale heat; };
uniform texture2D counts;

layout(location = 0) out vec4 result;

vec3 heat_color(float count) {
    vec3 color = mix(heat.stops[0].rgb, heat.stops[1].rgb, min(count, 1.0));
    for (int i = 2; i < STOPS; i++) {
        float along = log2(max(count, 1.0) / heat.stops[i - 1].w) / log2(heat.stops[i].w / heat.stops[i - 1].w);
        color = mix(color, heat.stops[i].rgb, clamp(along, 0.0, 1.0));
    }
    return color;
}

void main() {
    vec4 value = texelFetch(counts, ivec2(gl_FragCoord.xy), 0);
    result = value.g > 0.0 ? vec4(heat_color(dot(value, heat.counted)), 1.0) : vec4(0.0, 0.0, 0.0, heat.empty_alpha);
}
