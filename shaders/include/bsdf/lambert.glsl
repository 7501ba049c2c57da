// Sampling the matte term that both shading models have.

#include "math.glsl"

vec3 sample_lambert(vec3 normal, vec2 random) {
    return basis_around(normal) * on_sphere(sqrt(random.y), random.x);
}

float lambert_pdf(vec3 normal, vec3 to_light) {
    return max(dot(normal, to_light), 0.0) / PI;
}
