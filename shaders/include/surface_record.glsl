// What the depth pre-pass notes of each sample, for finding its lights: the view depth of the point
// that will be shaded (0 where there is none), and its normal as three bytes in a whole-numbered float.

const float ANY_NORMAL = -1.0;
const float NORMAL_PRECISION = 0.5 / 127.0 + 1e-4;

float pack_normal(vec3 normal) {
    return dot(floor(normal * 127.0 + 128.5), vec3(1.0, 256.0, 65536.0));
}

vec3 unpack_normal(float packed_normal) {
    int bytes = int(packed_normal);
    return vec3(ivec3(bytes & 255, (bytes >> 8) & 255, bytes >> 16) - 128) * (1.0 / 127.0);
}
