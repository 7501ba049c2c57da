// All that shaders do for software devices alone. docs/architecture.md gives what each trick is worth.

#include "features.glsl"

// A GPU hides a wait behind other threads. A processor needs a second light in the same turn of a loop for that.
#define TAKES_TWO IS_SOFTWARE

// Lavapipe gives each of its threads one stretch of the workgroups, so stretches that differ in cost leave cores idle.
// This is the workgroup that number `index` of `count` stands for, with a stride through them all.
uint interleaved(uint index, uint count) {
    const uint STRIDE = 16;
    uint stretch = count / STRIDE;
    return IS_SOFTWARE && index < stretch * STRIDE ? index % stretch * STRIDE + index / stretch : index;
}

// A pixel of a sliver can span millions of a texture's repeats, and lavapipe's anisotropic filter would visit each.
// Beyond 64 in its four `spans` together, any filter reads the last mipmap alone, as it does for a pixel's own place.
vec2 with_bounded_footprint(vec2 uv, vec2 spans, vec2 pixel) {
    return !IS_SOFTWARE || spans.x + spans.y < 64.0 ? uv : pixel;
}

// After 65,535 turns of all its loops together, lavapipe silently leaves each loop at its first turn. This tells
// whether it has, by a loop that should turn twice. `power_of_two` is any that no compiler knows.
bool loops_were_truncated(uint power_of_two) {
    uint turns = 0;
    for (uint bits = TRUNCATES_LOOPS ? 3 * power_of_two : 0; bits != 0; bits &= bits - 1) {
        turns++;
    }
    return TRUNCATES_LOOPS && turns < 2;
}

// A fragment reports that with this in its green; see find_truncated.comp.
const float TRUNCATED = -6e4;

// x to the power of y, for x above 0 and up to 1, and y not negative. A GPU has instructions for it, where a processor
// works to the last bit. These polynomials are minimax fits, and together within 0.05% down to a thousandth.
float power(float x, float y) {
    if (!IS_SOFTWARE) {
        return pow(x, y);
    }
    // x is 2^exponent (1 + t), with 1 + t between the roots of a half and of two.
    int exponent = (floatBitsToInt(x) - 0x3F3504F3) >> 23;
    float t = intBitsToFloat(floatBitsToInt(x) - (exponent << 23)) - 1.0;
    float t2 = t * t;
    float slope = (1.4426463 - 0.7205550 * t) + t2 * ((0.4853065 - 0.3908926 * t) + 0.2547518 * t2);
    float logarithm = clamp(y * float(exponent) + (y * t) * slope, -126.0, 0.0);

    float whole = floor(logarithm);
    float f = logarithm - whole;
    float rest = (1.0 + 0.6951168 * f) + (f * f) * (0.2276450 + 0.0770671 * f);
    return intBitsToFloat(floatBitsToInt(rest) + (int(whole) << 23));
}
