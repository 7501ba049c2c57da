// The sheen of cloth: Estevez and Kulla's "Charlie" distribution with Ashikhmin's visibility, times pi.

#include "bsdf/microfacet.glsl"

float sheen_exponent(float roughness) {
    float least = max(roughness, 2.0 * LEAST_ROUGHNESS);
    return 0.5 / (least * least);
}

// Times N.L. `tilt` is as `tilt_of` gives it.
float sheen_of(float exponent, float tilt, float n_dot_l, float n_dot_v) {
    float distribution = (1.0 + exponent) * pow(max(tilt, 1e-12), exponent);
    return distribution * 0.25 * n_dot_l / (n_dot_l + n_dot_v - n_dot_l * n_dot_v + 1e-20);
}
