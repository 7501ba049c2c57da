// What a light with a size asks of a BSDF. Each lobe maps directions to a space in which it is a plain cosine, as in
// Heitz et al.'s linearly transformed cosines, but by its own equation and with no fitted table. There Lambert's
// formula for polygons integrates it over the light's outline.

#include "math.glsl"

// A direction as the matte term, the highlight and a second highlight see it; or the integral of each over a light.
struct LobeVectors {
    vec3 matte;
    vec3 highlight;
    vec3 coat;
};

// The scale of the highlights around one direction, in radians.
struct HighlightScale {
    float width;
    float largest_point;  // the angular radius up to which a light can be taken for a point
    float longest_edge;   // of an outline, that stays about straight when it is mapped
};

struct OutlineWeights {
    vec4 weights;    // as `bsdf_weights` gives them, integrated over the light's solid angle
    vec3 brightest;  // the direction that most of the highlight comes from
};

// Of the round cap whose directions have this integral.
float solid_angle_of(vec3 integral) {
    float sine_squared = min(length(integral) / PI, 1.0);
    return 2.0 * PI * sine_squared / (1.0 + sqrt(1.0 - sine_squared));
}

vec3 direction_of(vec3 vector) {
    return vector * inversesqrt(dot(vector, vector) + 1e-37);
}
