// x to the power of y, for x above 0 and up to 1, and y not negative.

#include "features.glsl"

// A GPU has instructions for it. A processor works out a logarithm and an exponential to the last bit, which no
// pixel shows. These polynomials are minimax fits, and together within 0.05% down to a thousandth.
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
