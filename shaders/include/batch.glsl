// The share of each cluster's lights that one pass works on. As a rule there is one batch, with all.

struct Batch {
    uvec2 lights;  // where it starts and ends in each run of lights
    uvec2 entries;  // in each list
    uvec2 groups;   // in each lightcut
    uvec2 runs;
    uint entry_bits;  // the lights that it takes of each entry
    uint run_bits;
    uint sample_seed;
    uint sample_limit;  // the share of pixels that get their lights, out of 2^32 - 1
    uint first_row;     // of the band
    uint index;
    float scale;  // multiplies what it writes, to suit 16-bit floats
    float error_share;  // of the error that all batches together may make
};
uniform BatchBlock { Batch batch_block; };
Batch batch = batch_block;

// The start and end of the batch's `share` of a run.
uvec2 share_of(uint first, uint count, uvec2 share) {
    return first + min(share, count);
}

// The same, without the run's first `near`.
uvec2 far_share_of(uint first, uint count, uint near, uvec2 share) {
    return share_of(first, count, max(share, near));
}

// In the green of a pixel whose loops were cut short.
const float TRUNCATED = -6e4;
