#version 460
#pragma vertex output/full_screen.vert
// The environment in place of the background.

#include "camera.glsl"
#include "display.glsl"
#include "environment/surroundings.glsl"

struct SkyScale {
    float exposure;
    float batch_scale;
};
layout(push_constant) uniform PushBlock { SkyScale scale; };

layout(location = 0) out vec4 result;

void main() {
    vec3 color = scale.exposure * level_towards(0, view_direction(point_at(gl_FragCoord.xy, 1.0)));
    result = vec4(OUTPUT == OUTPUT_DISPLAY ? display(min(color, BRIGHTEST)) : min(color * scale.batch_scale, BRIGHTEST), 1.0);
}
