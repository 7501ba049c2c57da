// Equirectangular pictures, which have +Y at the top and +X in the middle.

#include "math.glsl"

vec2 equirect_uv(vec3 direction) {
    return vec2(0.5 + atan(direction.z, direction.x + 1e-20) / (2.0 * PI), atan(length(direction.xz), direction.y) / PI);
}
