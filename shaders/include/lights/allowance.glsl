// Charges each cluster's shading to the frame's budget. A frame that passes it is drawn again with more batches, and
// so this one need not shade the cluster at all.

#include "counters.glsl"
#include "features.glsl"
#include "lights/cluster.glsl"

// For all batches together.
struct Allowance {
    uint slots;  // in one list or lightcut, where an entry has 32 whether or not its lights are there
    uint work;
    float opaque_cost;  // of one light at one pixel, in the units of `work`
    float transparent_cost;
    uint tile_size;       // of the finest tiles
    uint lightcut_tiles;  // in one layer
};
uniform AllowanceBlock { Allowance allowance; };

bool charge_work(uint lights, bool is_transparent, uint tile_size) {
    float cost = is_transparent ? allowance.transparent_cost : allowance.opaque_cost;
    uint work = uint(min(ceil(float(lights) * float(tile_size * tile_size) * cost), 1e9));
    uint total = atomicAdd(counters.work, work) + work;
    if (total < work) {
        atomicAdd(counters.work_carries, 1);
    }
    if (is_transparent) {
        atomicMax(counters.most_transparent_lights, lights);
    }
    return total <= allowance.work && total >= work && counters.work_carries == 0;
}

// Returns whether the frame can afford it: slots count against a software device's loops, and work against a watchdog.
bool charge(uint slots, uint lights, uint layer, uint tile_size) {
    if (slots > counters.longest_cluster) {
        atomicMax(counters.longest_cluster, slots);
    }
    bool fits = slots <= allowance.slots;
    if (!IS_SOFTWARE && lights > 0) {
        fits = charge_work(lights, layer == TRANSPARENT_LAYER, tile_size) && fits;
    }
    if (!fits) {
        counters.overflow = 1;
    }
    return fits;
}
