// All that shaders know of the projection, beyond its matrix. `Eye` is its twin on the host.
// Positions are relative to the eye.

#include "frame.glsl"

// How many times larger the view is at `depth` than at a depth of 1.
float view_scale(float depth) {
    return depth * (1.0 - frame.is_orthographic) + frame.is_orthographic;
}

vec3 point_at(vec2 pixel, float depth) {
    vec3 ray = frame.ray_corner + pixel.x * frame.ray_right + pixel.y * frame.ray_down;
    return view_scale(depth) * ray + depth * (frame.is_orthographic * frame.forward);
}

float depth_of(vec3 position) {
    return dot(position, frame.forward);
}

float pixel_width(float depth) {
    return view_scale(depth) * length(frame.ray_right);
}

// The size of the box around a pixel.
vec3 pixel_extent(float depth) {
    return view_scale(depth) * (abs(frame.ray_right) + abs(frame.ray_down));
}

// The unit vector along which `position` is seen.
vec3 view_direction(vec3 position) {
    return frame.is_orthographic > 0.0 ? frame.forward : position * inversesqrt(dot(position, position) + 1e-37);
}

// How much that differs within `radius` of `position`.
float view_spread(vec3 position, float radius) {
    return (1.0 - frame.is_orthographic) * radius * inversesqrt(dot(position, position) + 1e-37);
}

// From the camera, which an orthographic eye lies ahead of.
vec3 from_camera(vec3 position) {
    return position + frame.advance * frame.forward;
}
