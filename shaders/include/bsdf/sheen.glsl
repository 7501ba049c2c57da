// The sheen of cloth: Estevez and Kulla's "Charlie" distribution with Ashikhmin's visibility, times pi.

#include "bsdf/highlight.glsl"
#include "bsdf/microfacet.glsl"
#include "features.glsl"

float sheen_exponent(float roughness) {
    float least = max(roughness, 2.0 * LEAST_ROUGHNESS);
    return 0.5 / (least * least);
}

// Times N.L. `tilt` is as `tilt_of` gives it.
float sheen_of(float exponent, float tilt, float n_dot_l, float n_dot_v) {
    float distribution = (1.0 + exponent) * pow(max(tilt, 1e-12), exponent);
    return distribution * 0.25 * n_dot_l / (n_dot_l + n_dot_v - n_dot_l * n_dot_v + 1e-20);
}

// Sheen is a highlight around the horizon: it falls as exp(-exponent (N.H)^2), and N.H is at least this `height`.
HighlightBound sheen_bound(Highlights all, HighlightQuery query) {
    if (!HAS_SHEEN) {
        return HighlightBound(0.0, 0.0);
    }
    float height = 0.5 * (query.least_n_dot_l + query.n_dot_v);
    float exponent = clamp(1.0 / (height * height), sheen_exponent(all.sheen_roughnesses.y), sheen_exponent(all.sheen_roughnesses.x));
    float peak = all.sheen * 0.25 * (1.0 + exponent) * exp(-exponent * height * height);
    return HighlightBound(peak, peak * highlight_error(query, query.spread * (sqrt(exponent) + 0.5 / height), 1.0));
}
