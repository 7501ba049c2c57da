// What a frame reports to the host. `FrameCounters` in Rust.

struct FrameCounters {
    uint entries_wanted;      // by all light lists, whether or not there was room
    uint large_requests;      // for room; see `reserve`
    uint long_lists;          // those that would be too long for one submission if all were so
    uint longest_list;        // of those, in entries
    uint lights_in_view;      // of those with a range
    uint cut_entries_wanted;  // by all cuts through the light groups
    uint longest_cut;         // in batches; noted only above 1
};

// The most of a cut that a pixel works through in one batch.
const uint GROUPS_PER_BATCH = 4096;
const uint RUNS_PER_BATCH = 512;
