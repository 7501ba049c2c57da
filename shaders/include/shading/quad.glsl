// Sums over the 2 by 2 fragments that a device shades together. Derivatives do that with no optional feature, so
// these can be called only where derivatives can.

// Where this fragment lies in its quad: -1 or 1 along each axis.
vec2 quad_corner() {
    vec2 parity = vec2(uvec2(gl_FragCoord.xy) & 1) * 2.0 - 1.0;
    return parity * 0.5 * vec2(dFdxFine(parity.x), dFdyFine(parity.y));
}

#define DEFINE_QUAD_SUM(Type)                                \
    Type quad_sum(Type value, vec2 corner) {                 \
        Type row = 2.0 * value - corner.x * dFdxFine(value); \
        return 2.0 * row - corner.y * dFdyFine(row);         \
    }
DEFINE_QUAD_SUM(float)
DEFINE_QUAD_SUM(vec3)

// From 0 to 3.
uint quarter_at(vec2 corner) {
    return uint(corner.x > 0.0) + 2 * uint(corner.y > 0.0);
}

// It is never so on a device whose derivatives do not tell all four apart.
bool is_true_in_all(bool value, vec2 corner) {
    return quad_sum(value ? float(1 << quarter_at(corner)) : 0.0, corner) == 15.0;
}
