// What the two stages that draw a visible lamp share; see docs/lamps.md.

#include "camera.glsl"
#include "math.glsl"

struct LampDraw {
    vec2 picture_size;
    vec2 depths;  // the near and the far plane
    uint first_row;  // of the band
    uint first_light;
    uint stride;      // from one light of the draw to the next
    float brightest;  // that a pixel should be given
};
layout(push_constant) uniform PushBlock { LampDraw draw; };

const uint BALL = 0, SUN = 1, DISC = 2, RECTANGLE = 3;
// With this bit the outline is narrow, and its share of each pixel is measured as a polygon's.
const uint IS_SLENDER = 4;

// The outline of every shape is the unit circle or square of a plane. The homography from there to the picture has the
// columns `side`, `up` and `center`. It gives pixels from the anchor, times w.
layout(location = 0) flat VARYING vec4 side_and_kind;
layout(location = 1) flat VARYING vec4 up_and_handover;  // w: from 0 for a splat to 1 for the true shape
layout(location = 2) flat VARYING vec4 center_and_splat;  // w: the side of the splat, in pixels
layout(location = 3) flat VARYING vec4 anchor_and_levels;  // zw: what a covered pixel gets of the shape and of the splat
layout(location = 4) flat VARYING vec4 place_and_reach;  // its centre, and how far it reaches in depth from there
layout(location = 5) flat VARYING vec4 facing_and_sample;  // w: the first of the samples that it gives its light to
layout(location = 6) flat VARYING vec3 lamp_color;
