// Small functions that belong to no one subject.

const float PI = 3.14159265;

float largest(vec3 values) {
    return max(values.x, max(values.y, values.z));
}

float sum_of(vec3 values) {
    return values.x + values.y + values.z;
}

// An orthonormal basis whose Z is `axis` (Duff et al., "Building an Orthonormal Basis, Revisited").
mat3 basis_around(vec3 axis) {
    float side = axis.z < 0.0 ? -1.0 : 1.0;
    float a = -1.0 / (side + axis.z);
    float b = axis.x * axis.y * a;
    return mat3(1.0 + side * axis.x * axis.x * a, side * b, -side * axis.x, b, side + axis.y * axis.y * a, -axis.y, axis);
}

// Vulkan promises accurate sines only from -pi to pi.
vec2 cos_sin(float turns) {
    float angle = 2.0 * PI * (turns - round(turns));
    return vec2(cos(angle), sin(angle));
}

// The unit vector with this Z, turned about Z.
vec3 on_sphere(float z, float turns) {
    return vec3(sqrt(max(1.0 - z * z, 0.0)) * cos_sin(turns), z);
}
