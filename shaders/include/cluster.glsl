// A cluster is the visible surface in one layer of one screen tile. See docs/culling.md.

const uint NEAR_LAYER = 0;
const uint FAR_LAYER = 1;  // in use only where the tile's opaque surfaces differ much in depth
const uint TRANSPARENT_LAYER = 2;

const uint TILES_PER_PARENT = 4;  // along each side
const float NO_SPLIT = 3e38;

// Boxes around its points and around their normals.
struct Cluster {
    vec3 center;
    float depth;
    vec3 half_size;  // negative in an empty cluster
    float split;     // the view depth at which the tile's far layer starts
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
    uint unused;
};

uint cluster_index(uvec2 tile, uint layer, uvec2 tiles) {
    return (layer * tiles.y + tile.y) * tiles.x + tile.x;
}

Cluster fetch_cluster(textureBuffer clusters, uint index) {
    vec4 a = texelFetch(clusters, int(4 * index));
    vec4 b = texelFetch(clusters, int(4 * index + 1));
    vec4 c = texelFetch(clusters, int(4 * index + 2));
    vec4 d = texelFetch(clusters, int(4 * index + 3));
    return Cluster(a.xyz, a.w, b.xyz, b.w, c.xyz, 0.0, d.xyz, 0.0);
}

ClusterList fetch_list(utextureBuffer lists, uint index) {
    uvec4 texel = texelFetch(lists, int(index));
    return ClusterList(texel.x, texel.y, uintBitsToFloat(texel.z), 0);
}

bool is_empty(Cluster cluster) {
    return cluster.half_size.x < 0.0;
}

// The square of the distance from the cluster to a box. It is `precise` because `list_leaves.comp`
// counts with it and then writes with it, and the two have to agree to the bit.
float gap_squared(Cluster cluster, vec3 low, vec3 high) {
    vec3 gap = max(max(low - cluster.center, cluster.center - high) - cluster.half_size, 0.0);
    precise float squared = gap.x * gap.x + gap.y * gap.y + gap.z * gap.z;
    return squared;
}

// No point of the cluster has more of `offset + (anything within reach)` along its normal than this,
// where `offset` starts at the cluster's centre.
float greatest_height(Cluster cluster, vec3 offset, vec3 reach) {
    return dot(cluster.normal_center, offset) + dot(cluster.normal_half_size, abs(offset))
        + dot(abs(cluster.normal_center) + cluster.normal_half_size, cluster.half_size + reach);
}
