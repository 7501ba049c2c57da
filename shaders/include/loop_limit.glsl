// After 65,535 turns of all its loops together, lavapipe silently leaves each loop at its first turn.

#include "features.glsl"
#include "frame.glsl"

// Whether that has happened: a loop that should turn twice, and that no compiler can see through, says so.
bool loops_were_truncated() {
    uint turns = 0;
    for (uint bits = TRUNCATES_LOOPS ? 3 * frame.tile_size : 0; bits != 0; bits &= bits - 1) {
        turns++;
    }
    return TRUNCATES_LOOPS && turns < 2;
}
