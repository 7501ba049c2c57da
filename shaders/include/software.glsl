// All that shaders do for software devices alone. docs/architecture.md gives what each trick is worth.

#include "features.glsl"

// A GPU hides a wait behind other threads. A processor needs a second light in the same turn of a loop for that.
#define TAKES_TWO IS_SOFTWARE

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
