// What every pass knows about the frame, or about the band of it that is being drawn.

struct FrameUniforms {
    mat4 clip_from_relative;  // from a position relative to the eye
    vec4 view_planes[6];
    vec4 headlamp_color;  // and in w, 1 if it is on
    vec2 headlamp_cone;   // its `cos_outer` and its `cone_sharpness`
    float is_orthographic;  // 1 or 0
    float advance;          // of the eye beyond the camera
    vec3 eye;
    uint unculled_first;  // the run of lights that every pixel evaluates
    vec3 forward;
    float pixel_margin;  // how far from a pixel's centre it may be shaded, in pixels
    vec3 ray_corner;     // to the band's top left corner; see `Eye::ray`
    uint tile_size;      // of the finest tiles, in pixels
    vec3 ray_right;      // the change of the ray from one pixel to the next
    uint unculled_count;
    vec3 ray_down;
    uint directional_count;  // these come first in the light buffer
    vec3 eye_in_tlas;    // whose origin is near the eye
    uint tlas;         // where the BVH over the objects starts, after those of the meshes
    uvec2 size;
    uvec2 tiles;
    float depth_unit;  // a thousandth of the greatest depth
    float vertex_grid;  // what the rasteriser snaps vertices to, in pixels
    vec2 environment_rotation;  // its cosine and sine
    float point_size;  // in pixels
    float light_error;
    vec2 jitter;   // of this sample from the pixel's centre, in clip space
    vec3 ambient;  // the scene's ambient light
    float exposure;
    float specular_scale;  // the radiance of a stored 1, in each of the environment's cubes
    float irradiance_scale;
    float sharp_levels;  // of the specular cube
    uint hit_tlas;  // as `tlas`, for the BVH over all that is drawn
    uint sample_index;  // of this pass, among the picture's samples
};
uniform FrameBlock { FrameUniforms frame_block; };
// Copied before `main` starts, as other blocks are: inside a branch or a loop, a software device
// reads a uniform once for each lane. Fields that a shader does not use are never read.
FrameUniforms frame = frame_block;
