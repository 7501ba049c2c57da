// A light that is dim enough is shadowed as one of its points, since nobody could tell that edge from a soft one.

#include "features.glsl"
#include "frame.glsl"
#include "math.glsl"
#include "post/display.glsl"

// These are times `light_error`. The first is in levels, over the darkest that a surface can be.
const float MINOR_LEVELS = 2.0;
// Among the many lights of a lightcut, whose errors cancel and whose sum is bright, it is in exposed light.
const float MINOR_IN_A_LIGHTCUT = 0.008;

// The most that it may give a white matte surface. Lux are shown on a log scale, where no light is too dim to see.
float minor_light(bool is_in_lightcut) {
    float alone = MEASURES_LUX ? 0.0 : MINOR_LEVELS * -largest(-one_level(frame.exposure * frame.ambient));
    return frame.light_error / frame.exposure * max(alone, is_in_lightcut ? MINOR_IN_A_LIGHTCUT : 0.0);
}
