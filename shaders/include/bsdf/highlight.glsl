// What light groups ask of a BSDF: how bright its highlights can be in a cluster, and how wrong if a group is taken
// for one light. No material is known yet, so it answers for all of the scene's.

// The extremes of the scene's materials, with the exposure; `bsdf_bounds.rs` finds them.
struct Highlights {
    vec2 shininesses;  // the least and the most; under physical shading, 1 / alpha^2
    vec2 sheen_roughnesses;
    float f0;
    float f90;
    float sheen;
    float darkest;  // the diffuse colour under a highlight that strong, as a share of the brightest
};

// A group as a cluster sees it. Angles are chords between unit vectors.
struct HighlightQuery {
    float chord;  // about the least between a mirrored view and the direction to one of its lights
    float n_dot_v;  // on the low side
    float least_n_dot_l;
    float spread;       // the standard deviation of the directions to its lights
    float lobe_weight;  // of the error from a highlight's curve
    float grain;        // and of that from its slope
};

// Both multiply the light that arrives.
struct HighlightBound {
    float height;
    float error;
};

// The share of a highlight that is wrong where a group's spread is so many of its widths.
float highlight_error(HighlightQuery query, float widths, float curvature) {
    return min(widths * (curvature * query.lobe_weight * widths + query.grain), 1.0);
}
