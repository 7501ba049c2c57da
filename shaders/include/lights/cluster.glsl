// A cluster is the visible surface in one layer of one screen tile. See docs/culling.md.

#include "table.glsl"

const uint NEAR_LAYER = 0;
const uint FAR_LAYER = 1;  // in use only where the tile's opaque surfaces differ much in depth, or meet at an edge
const uint TRANSPARENT_LAYER = 2;

SHARED uint TILES_PER_PARENT = 4;  // along each side
const float NO_SPLIT = 3e38;

// Boxes around its points and around their normals.
struct Cluster {
    vec3 center;
    float depth;
    vec3 half_size;  // negative in an empty cluster
    float split;     // where the tile's far layer starts; see `past_split`
    vec3 normal_center;
    float unused_0;
    vec3 normal_half_size;
    float unused_1;
};

// A cluster's lights are a run of list entries.
struct ClusterList {
    uint first;
    uint count;
    float split;
    uint lightcut;  // the cluster whose lightcut through the light groups it uses: itself, or one that holds it
};

// A split is a view depth. Or it is negative, and stands for a value of one component of the normal.
float split_by_normal(uint axis, float value) {
    return value - 4.0 * float(axis + 1);
}

// Above 0 for a point of the far layer. It is in units of the normal, or else of the point's own depth.
float past_split(float split, float depth, vec3 normal) {
    vec3 moved = normal - vec3(4.0, 8.0, 12.0);
    float by_normal = (split > -6.0 ? moved.x : split > -10.0 ? moved.y : moved.z) - split;
    return split < 0.0 ? by_normal : 1.0 - split / depth;
}

uint cluster_index(uvec2 tile, uint layer, uvec2 tiles) {
    return (layer * tiles.y + tile.y) * tiles.x + tile.x;
}

// The tile and the layer.
uvec3 place_of_cluster(uint index, uvec2 tiles) {
    uint row = index / tiles.x;
    uint layer = row / tiles.y;
    return uvec3(index - row * tiles.x, row - layer * tiles.y, layer);
}

TABLE(vec4, clusters)

Cluster fetch_cluster(uint index) {
    vec4 a = read_clusters(4 * index);
    vec4 b = read_clusters(4 * index + 1);
    return Cluster(a.xyz, a.w, b.xyz, b.w, read_clusters(4 * index + 2).xyz, 0.0, read_clusters(4 * index + 3).xyz, 0.0);
}

ClusterList list_from(uvec4 texel) {
    return ClusterList(texel.x, texel.y, uintBitsToFloat(texel.z), texel.w);
}

bool is_empty(Cluster cluster) {
    return cluster.half_size.x < 0.0;
}

// The square of the distance from the cluster to a box.
float gap_squared(Cluster cluster, vec3 low, vec3 high) {
    vec3 gap = max(max(low - cluster.center, cluster.center - high) - cluster.half_size, 0.0);
    return dot(gap, gap);
}

// No point of the cluster has more of `offset + (anything within reach)` along its normal than this,
// where `offset` starts at the cluster's centre.
float greatest_height(Cluster cluster, vec3 offset, vec3 reach) {
    return dot(cluster.normal_center, offset) + dot(cluster.normal_half_size, abs(offset))
        + dot(abs(cluster.normal_center) + cluster.normal_half_size, cluster.half_size + reach);
}
