#version 460
#pragma vertex post/full_screen.vert
// The environment in place of the background.

#include "camera.glsl"
#include "environment/surroundings.glsl"
#include "post/display.glsl"

struct SkyScale {
    float factor;  // the exposure, times the batch's scale
};
layout(push_constant) uniform PushBlock { SkyScale scale; };

layout(location = 0) out vec4 result;

void main() {
    vec3 color = scale.factor * level_towards(0, view_direction(point_at(gl_FragCoord.xy, 1.0)));
    result = vec4(min(color, BRIGHTEST), 1.0);
}
