// What the depth pre-pass notes of each sample, for finding its lights: the view depth of the point
// that will be shaded (0 where there is none), and its normal as three bytes in a whole-numbered float.

#include "frame.glsl"

const float ANY_NORMAL = -1.0;
const float NORMAL_PRECISION = 0.5 / 127.0 + 1e-4;

float pack_normal(vec3 normal) {
    return dot(floor(normal * 127.0 + 128.5), vec3(1.0, 256.0, 65536.0));
}

vec3 unpack_normal(float packed_normal) {
    int bytes = int(packed_normal);
    return vec3(ivec3(bytes & 255, (bytes >> 8) & 255, bytes >> 16) - 128) * (1.0 / 127.0);
}

// Transparent surfaces note the span of their depths instead: the farthest, and one over the nearest, so that
// blending keeps the largest of each. Every device can blend 16-bit floats, so both are rounded up to those.
const vec2 HALF_RANGE = vec2(7e-5, 6e4);

vec2 pack_depth_span(float depth) {
    return clamp(1.002 * vec2(depth / frame.depth_unit, frame.depth_unit / depth), HALF_RANGE.x, HALF_RANGE.y);
}

// The farthest and the nearest depth.
vec2 unpack_depth_span(vec2 span) {
    return frame.depth_unit * vec2(span.x, span.y < 0.99 * HALF_RANGE.y ? 1.0 / span.y : 0.0);
}
