// All that shaders know of the projection, beyond its matrix. `Eye` is its twin on the host.
// Positions are relative to the eye.

#include "frame.glsl"

vec3 point_at(vec2 pixel, float depth) {
    return depth * (frame.ray_corner + pixel.x * frame.ray_right + pixel.y * frame.ray_down);
}

float depth_of(vec3 position) {
    return dot(position, frame.forward);
}

float pixel_width(float depth) {
    return depth * length(frame.ray_right);
}

// The size of the box around a pixel.
vec3 pixel_extent(float depth) {
    return depth * (abs(frame.ray_right) + abs(frame.ray_down));
}

// The unit vector along which `position` is seen.
vec3 view_direction(vec3 position) {
    return position * inversesqrt(dot(position, position) + 1e-37);
}

// How much that differs within `radius` of `position`.
float view_spread(vec3 position, float radius) {
    return radius * inversesqrt(dot(position, position) + 1e-37);
}
