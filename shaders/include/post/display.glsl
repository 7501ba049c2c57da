// From exposed light to pixel values. `RenderSettings::display` does the same for the background.

#include "features.glsl"

// Far beyond white, and within a 16-bit float.
SHARED float BRIGHTEST = 6e4;

// What the passes after the lit one take of the HDR image.
vec4 bounded(vec4 light) {
    return MAY_OVERFLOW ? min(light, BRIGHTEST) : light;
}

// Khronos PBR Neutral.
vec3 pbr_neutral(vec3 color) {
    const float KNEE = 0.76;
    const float DESATURATION = 0.15;
    float darkest = min(color.r, min(color.g, color.b));
    color -= darkest < 0.08 ? darkest - 6.25 * darkest * darkest : 0.04;
    float peak = max(color.r, max(color.g, color.b));
    if (peak < KNEE) {
        return color;
    }
    float new_peak = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    float kept = 1.0 / (DESATURATION * (peak - new_peak) + 1.0);
    return mix(vec3(new_peak), color * (new_peak / peak), kept);
}

// Sobotka's AgX in Rec. 2020, with Wrensch's polynomial for its contrast curve.
vec3 agx(vec3 color) {
    const mat3 REC_2020_FROM_SRGB = mat3(0.6274, 0.0691, 0.0164, 0.3293, 0.9195, 0.0880, 0.0433, 0.0113, 0.8956);
    const mat3 SRGB_FROM_REC_2020 = mat3(1.6605, -0.1246, -0.0182, -0.5876, 1.1329, -0.1006, -0.0728, -0.0083, 1.1187);
    const mat3 INSET = mat3(0.8566272, 0.1373190, 0.1118982, 0.0951212, 0.7612420, 0.0767994, 0.0482516, 0.1014390, 0.8113024);
    const mat3 OUTSET = mat3(1.1271006, -0.1413298, -0.1413298, -0.1106066, 1.1578237, -0.1106066, -0.0164939, -0.0164939, 1.2519364);
    const float DARKEST_STOP = -12.47393;
    SHARED float BRIGHTEST_STOP = 4.026069;
    vec3 stops = log2(max(INSET * REC_2020_FROM_SRGB * color, 1e-10));
    vec3 x = clamp((stops - DARKEST_STOP) / (BRIGHTEST_STOP - DARKEST_STOP), 0.0, 1.0);
    vec3 curve = (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
    return SRGB_FROM_REC_2020 * pow(max(OUTSET * curve, 1e-10), vec3(2.2));
}

vec3 encode_srgb(vec3 color) {
    vec3 curve = 1.055 * pow(max(color, 0.003), vec3(1.0 / 2.4)) - 0.055;
    return mix(curve, 12.92 * color, lessThanEqual(color, vec3(0.0031308)));
}

vec3 display(vec3 exposed) {
    if (KEEPS_LIGHT) {
        return exposed;
    }
    vec3 color = clamp(TONE_MAP == TONE_MAP_AGX ? agx(exposed) : TONE_MAP == TONE_MAP_NEUTRAL ? pbr_neutral(exposed) : exposed, 0.0, 1.0);
    return ENCODES_SRGB ? encode_srgb(color) : color;
}

// The change of exposed light that moves a pixel of this colour by one level. Beyond white, that is
// still so for a darker material under the same light.
vec3 one_level(vec3 color) {
    vec3 slope = ENCODES_SRGB ? min(0.44 * pow(clamp(color, 1e-4, 1.0), vec3(-0.583)), 12.92) : vec3(1.0);
    // Tone mapping darkens the dark tones, where sRGB is steeper.
    return max(color, 1.0) / (255.0 * slope) * (TONE_MAP != TONE_MAP_NONE ? 0.6 : 1.0);
}
