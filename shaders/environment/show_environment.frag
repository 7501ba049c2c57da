#version 460
#pragma vertex post/full_screen.vert
// The environment in place of the background.

#include "camera.glsl"
#include "environment/picture.glsl"
#include "environment/rotation.glsl"
#include "post/display.glsl"

struct Sky {
    vec2 tiles;
    float factor;  // from a stored value to the target's
};
layout(push_constant) uniform PushBlock { Sky sky; };

layout(location = 0) out vec4 result;

// The pixel's width in radians, east to west and north to south.
vec2 footprint(vec3 direction) {
    mat2x3 steps = mat2x3(dFdx(direction), dFdy(direction));
    vec3 east = normalize(vec3(-direction.z, 0.0, direction.x + 1e-15));
    return vec2(length(east * steps), length(cross(east, direction) * steps));
}

void main() {
    vec3 direction = in_environment(view_direction(point_at(gl_FragCoord.xy, 1.0)));
    vec3 color = sky.factor * picture_towards(sky.tiles, direction, footprint(direction));
    result = vec4(min(color, BRIGHTEST), 1.0);
}
