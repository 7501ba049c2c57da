// Gathers points into a cluster.

#include "camera.glsl"
#include "lights/cluster.glsl"

struct Extent {
    vec3 low;
    vec3 high;
    vec3 normal_low;
    vec3 normal_high;
    float nearest;
    float farthest;
};

const Extent NO_EXTENT = Extent(vec3(3e38), vec3(-3e38), vec3(1.0), vec3(-1.0), 3e38, 0.0);

void grow(inout Extent extent, Extent by) {
    extent.low = min(extent.low, by.low);
    extent.high = max(extent.high, by.high);
    extent.normal_low = min(extent.normal_low, by.normal_low);
    extent.normal_high = max(extent.normal_high, by.normal_high);
    extent.nearest = min(extent.nearest, by.nearest);
    extent.farthest = max(extent.farthest, by.farthest);
}

// Where to cut a tile in two, if it is much deeper than it is wide.
float split_depth(Extent whole, uint tile_size) {
    const float DEEPEST_UNSPLIT = 4.0;
    float width = pixel_width(whole.nearest) * float(tile_size);
    return whole.farthest - whole.nearest > DEEPEST_UNSPLIT * width ? 0.5 * (whole.nearest + whole.farthest) : NO_SPLIT;
}

// `margin` is added on every side, with a little more for rounding.
Cluster cluster_of(Extent extent, float split, vec3 margin, float normal_margin) {
    vec3 center = 0.5 * extent.low + 0.5 * extent.high;
    vec3 half_size = 0.5 * (extent.high - extent.low) + margin + 5e-7 * abs(center);
    return Cluster(
        center, 0.5 * (extent.nearest + extent.farthest),
        extent.farthest > 0.0 ? half_size : vec3(-1.0), split,
        0.5 * (extent.normal_low + extent.normal_high), 0.0,
        0.5 * (extent.normal_high - extent.normal_low) + normal_margin, 0.0);
}
