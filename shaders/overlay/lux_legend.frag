#version 460
#pragma vertex post/full_screen.vert
// The legend of the illuminance view: its colours, and under each decade its lux.

#include "post/lux_colors.glsl"

// Lengths are in dots, which are the pixels of its letters.
struct LuxLegend {
    vec2 corner;     // in the band's pixels
    float dot_size;  // likewise
    uint decade;     // the length of one on the bar
};
layout(push_constant) uniform PushBlock { LuxLegend legend; };

SHARED int LEGEND_HEIGHT = 22;
SHARED int LEGEND_LEFT = 32;  // of the bar; the unit stands there
SHARED int LEGEND_RIGHT = 13;
const int BAR_TOP = 3, BAR_BOTTOM = 10, LABEL_TOP = 12;

// 4 by 7 dots each, a row to a digit from the top: nothing, 0, 1, a point, k, l, u and x.
const uint GLYPHS[8] = uint[](0, 0x6999996, 0x2622227, 0x0000066, 0x889ACA9, 0x6222227, 0x0099997, 0x0099699);
const int ADVANCE = 5;
// A glyph to a digit: 0.01, 0.1, 1, 10, 100, 1k, 10k and 100k.
const uint LABELS[LUX_STOPS] = uint[](0x1312, 0x132, 0x2, 0x21, 0x211, 0x24, 0x214, 0x2114);
const uint UNIT = 0x567;

layout(location = 0) out vec4 result;

// `at` is from the middle of the text's top edge.
bool is_inked(uint text, ivec2 at) {
    int glyphs = findMSB(text) / 4 + 1;
    at.x += (glyphs * ADVANCE - 1) / 2;
    if (any(lessThan(at, ivec2(0))) || at.y >= 7 || at.x >= glyphs * ADVANCE || at.x % ADVANCE == 4) {
        return false;
    }
    uint glyph = GLYPHS[text >> 4 * (glyphs - 1 - at.x / ADVANCE) & 7];
    return (glyph >> 4 * (6 - at.y) + 3 - at.x % ADVANCE & 1) != 0;
}

void main() {
    vec2 place = (gl_FragCoord.xy - legend.corner) / legend.dot_size;
    int decade = int(legend.decade);
    int bar = (LUX_STOPS - 1) * decade;
    if (any(lessThan(place, vec2(0.0))) || any(greaterThan(place, vec2(LEGEND_LEFT + bar + LEGEND_RIGHT, LEGEND_HEIGHT)))) {
        discard;
    }
    ivec2 at = ivec2(place) - ivec2(LEGEND_LEFT, 0);
    float decades = (place.x - float(LEGEND_LEFT) - 0.5) / float(decade);

    // Where labels would touch, every second one is left out.
    int every = decade > 4 * ADVANCE ? 1 : 2;
    int stop = clamp(every * int(round(decades / float(every))), 0, (LUX_STOPS - 1) / every * every);
    ivec2 from_label = at - ivec2(stop * decade, LABEL_TOP);
    bool is_tick = from_label.x == 0 && at.y == BAR_BOTTOM;
    bool is_text = is_tick || is_inked(LABELS[stop], from_label) || is_inked(UNIT, at + ivec2(20, -BAR_TOP));
    bool is_bar = at.x >= 0 && at.x <= bar && at.y >= BAR_TOP && at.y < BAR_BOTTOM;
    result = vec4(is_bar ? lux_color(decades) : vec3(is_text ? 1.0 : 0.0), 1.0);
}
