// What every pass knows about the frame. `FrameUniforms` in Rust.

struct Frame {
    mat4 clip_from_relative;  // from a position relative to the eye
    vec4 view_planes[6];
    vec3 eye;
    uint plain_first;  // the run of lights that every pixel evaluates
    vec3 forward;
    float pixel_margin;  // how far from a pixel's centre it may be shaded, in pixels
    vec3 ray_corner;     // through the picture's top left corner, reaching a depth of 1
    uint tile_size;      // of the finest tiles, in pixels
    vec3 ray_right;      // the change of the ray from one pixel to the next
    uint tile_columns;
    vec3 ray_down;
    uint tile_rows;
    uvec2 size;
    uint plain_count;
    uint directional_count;  // these come first in the light buffer
};
layout(set = 0, binding = 0) uniform FrameBlock { Frame frame_block; };
// Copied before `main` starts, as other blocks are: inside a branch or a loop, a software device
// reads a uniform once for each lane. Fields that a shader does not use are never read.
Frame frame = frame_block;

vec3 pixel_ray(vec2 pixel) {
    return frame.ray_corner + pixel.x * frame.ray_right + pixel.y * frame.ray_down;
}
