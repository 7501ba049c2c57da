// The share of each pixel's lights that one lit pass works on. As a rule there is one batch, with all.

struct Batch {
    vec2 share;        // where it starts and ends, from 0 to 1, in a run of lights or of groups
    vec2 entry_share;  // and in a run of entries
    uint entry_bits;   // the lights that it takes of each of those
    uint index;
    float scale;        // multiplies what it writes, to suit 16-bit floats
    float error_share;  // of the error that all batches together may make
    uint sample_seed;
    uint sample_limit;  // the share of pixels that get their lights, out of 2^32 - 1
    uint first_row;     // of the band
    uint round;         // each round has all the lights, and a share of the rays of those with a size
    uint rounds;
};
uniform BatchBlock { Batch batch_block; };
Batch batch = batch_block;

// The start and end of a `share` of a run. One batch ends at the very number where the next starts.
uvec2 share_of(uint first, uint count, vec2 share) {
    return first + uvec2(float(count) * share);
}
