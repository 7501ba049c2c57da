// From exposed light to pixel values. `RenderSettings::display` does the same for the background.

#include "features.glsl"
#include "power.glsl"

// Far beyond white, and within a 16-bit float.
const float BRIGHTEST = 6e4;

// Khronos PBR Neutral.
vec3 tone_map(vec3 color) {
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

vec3 encode_srgb(vec3 color) {
    vec3 base = max(color, 0.003);
    vec3 curve = 1.055 * vec3(power(base.r, 1.0 / 2.4), power(base.g, 1.0 / 2.4), power(base.b, 1.0 / 2.4)) - 0.055;
    return mix(curve, 12.92 * color, lessThanEqual(color, vec3(0.0031308)));
}

vec3 display(vec3 exposed) {
    if (KEEPS_LIGHT) {
        return exposed;
    }
    vec3 color = clamp(TONE_MAPS ? tone_map(exposed) : exposed, 0.0, 1.0);
    return ENCODES_SRGB ? encode_srgb(color) : color;
}

// The change of exposed light that moves a pixel of this colour by one level. Beyond white, that is
// still so for a darker material under the same light.
vec3 one_level(vec3 color) {
    vec3 slope = ENCODES_SRGB ? min(0.44 * pow(clamp(color, 1e-4, 1.0), vec3(-0.583)), 12.92) : vec3(1.0);
    // Tone mapping darkens the dark tones, where sRGB is steeper.
    return max(color, 1.0) / (255.0 * slope) * (TONE_MAPS ? 0.6 : 1.0);
}
