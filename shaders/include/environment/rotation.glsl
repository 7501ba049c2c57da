#include "frame.glsl"

// From the world to the environment's own axes, which turn about Y.
vec3 in_environment(vec3 direction) {
    vec2 turn = frame.environment_rotation;
    return vec3(turn.x * direction.x - turn.y * direction.z, direction.y, turn.y * direction.x + turn.x * direction.z);
}
