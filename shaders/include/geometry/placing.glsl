// What an instance's transform does to a vertex beyond moving it, for a draw and for a ray's hit alike.

// Of a number's size: what placing, clipping, interpolating and testing a triangle may add up to.
const float ROUNDING = 1e-6;

struct Turning {
    mat3 of_tangents;
    mat3 of_normals;
    float handedness;
};

vec3 unit(vec3 vector) {
    return vector * inversesqrt(dot(vector, vector) + 1e-37);
}

// Cofactors are the inverse-transpose times the determinant, and exist even where a scale is 0.
Turning turning_of(mat3 model) {
    vec3 sizes = max(abs(model[0]), max(abs(model[1]), abs(model[2])));
    mat3 shape = model / max(sizes.x, max(sizes.y, max(sizes.z, 1e-30)));
    mat3 cofactors = mat3(cross(shape[1], shape[2]), cross(shape[2], shape[0]), cross(shape[0], shape[1]));
    float handedness = dot(shape[0], cofactors[0]) < 0.0 ? -1.0 : 1.0;
    float longest = max(length(cofactors[0]), max(length(cofactors[1]), max(length(cofactors[2]), 1e-30)));
    return Turning(shape, cofactors * (handedness / longest), handedness);
}

// Normalising would bend the normals between vertices under an uneven scale, so all of an instance's are scaled alike.
// A normal map needs a basis of unit vectors instead.
vec3 turned_normal(Turning turning, vec3 normal) {
    return turning.of_normals * normal;
}

vec4 turned_tangent(Turning turning, vec4 tangent) {
    return vec4(unit(turning.of_tangents * tangent.xyz), tangent.w * turning.handedness);
}

// `origin` is relative to the eye, and `reach` is the size of the mesh's coordinates along each axis.
vec3 position_rounding_of(mat3 model, vec3 origin, vec3 reach) {
    return ROUNDING * (mat3(abs(model[0]), abs(model[1]), abs(model[2])) * reach + abs(origin));
}
