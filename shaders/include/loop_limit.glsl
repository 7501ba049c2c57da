// After 65,535 turns of all its loops together, lavapipe silently leaves each loop at its first turn.

#include "features.glsl"
#include "frame.glsl"

// Whether that has happened: a loop that should turn twice, and that no compiler can see through, says so.
bool loops_were_cut() {
    uint turns = 0;
    for (uint bits = CUTS_LONG_LOOPS ? 3 * frame.tile_size : 0; bits != 0; bits &= bits - 1) {
        turns++;
    }
    return CUTS_LONG_LOOPS && turns < 2;
}
