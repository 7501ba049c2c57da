// What every pass knows about the frame. `FrameUniforms` in Rust.

layout(set = 0, binding = 0) uniform Frame {
    mat4 clip_from_relative;  // from a position relative to the eye
    vec4 view_planes[6];
    vec3 eye;
    float exposure;
    vec3 forward;
    float pixel_margin;  // how far from a pixel's centre it may be shaded, in pixels
    vec3 ray_corner;     // through the picture's top left corner, reaching a depth of 1
    uint tile_size;      // of the finest tiles, in pixels
    vec3 ray_right;      // the change of the ray from one pixel to the next
    uint tile_columns;
    vec3 ray_down;
    uint tile_rows;
    vec3 ambient;
    uint directional_count;  // these come first in the light buffer
    uvec2 size;
    uint plain_first;  // the run of lights that every pixel evaluates
    uint plain_count;
} frame;

vec3 pixel_ray(vec2 pixel) {
    return frame.ray_corner + pixel.x * frame.ray_right + pixel.y * frame.ray_down;
}
