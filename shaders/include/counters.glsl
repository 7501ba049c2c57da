// What a frame reports to the host. `FrameCounters` in Rust.

struct FrameCounters {
    uint entries_wanted;      // by all light lists, whether or not there was room
    uint longest_list;        // in entries; noted only above ENTRIES_PER_BATCH
    uint lights_in_view;      // of those with a range
    uint cut_entries_wanted;  // by all cuts through the light groups
    uint longest_cut;         // in batches; noted only above 1
};

// The most entries of one list that a pixel works through in one batch.
const uint ENTRIES_PER_BATCH = 512;
const uint GROUPS_PER_BATCH = 4096;
