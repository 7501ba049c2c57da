// What a frame, or one band of it, reports to the host.

// The queues of a batch's shadows.
SHARED uint PAIR_QUEUE = 0;     // of packets and lights
SHARED uint RAY_QUEUE = 1;      // that shafts left open
SHARED uint CONE_QUEUE = 2;     // from a receiver in a penumbra to its light
SHARED uint SAMPLING_QUEUE = 3;  // those of the cones that need rays

struct FrameCounters {
    uint overflow;           // 1 if the budget was too small for a true picture
    uint entries_wanted;      // by all light lists, whether or not there was room
    uint large_requests;      // for room; see `reserve`
    uint occluded_instances;  // that `cull_instances.comp` found behind the occluders
    uint lights_in_view;      // of those with a range
    uint lightcut_entries_wanted;  // by all lightcuts through the light groups
    uint lightcut_entries_used;    // of those
    uint longest_cluster;  // its list or its lightcut, in slots; see allowance.glsl
    uint work;             // of shading all clusters, in the allowance's units
    uint work_carries;     // how often that passed 2^32
    uint most_transparent_lights;  // in one cluster
    uint queued[4];       // in each queue, in this batch
    uint most_queued[4];  // in any batch
    uint batch_was_truncated;  // 1 if the device truncated a fragment's loops
    uint ray_is_unfinished;    // 1 if a single ray needs more passes
};
buffer Counters { FrameCounters counters; };
