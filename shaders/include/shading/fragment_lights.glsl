// Where a fragment finds its lights, and what it sees of them.

#include "hash.glsl"
#include "shadows/visibility.glsl"
#include "surface/fragment.glsl"

// Blocks of 4 by 2 are what a software device shades at once.
bool is_sampled() {
    uvec2 block = (uvec2(gl_FragCoord.xy) + uvec2(0, batch.first_row)) / uvec2(4, 2);
    return !IS_SAMPLED || hash((block.x + (block.y << 16)) ^ batch.sample_seed) <= batch.sample_limit;
}

ClusterList list_of(Fragment fragment, vec3 normal) {
    uvec2 tile = uvec2(gl_FragCoord.xy) >> findLSB(frame.tile_size);
    if (IS_TRANSPARENT) {
        return fetch_list(cluster_index(tile, TRANSPARENT_LAYER, frame.tiles));
    }
    float split = fetch_list(cluster_index(tile, NEAR_LAYER, frame.tiles)).split;
    return fetch_list(cluster_index(tile, past_split(split, fragment.depth, normal) > 0.0 ? FAR_LAYER : NEAR_LAYER, frame.tiles));
}

#if defined(SHAFTS)
// The fragment's sheet is the first of the pixel's samples that has its origin. Neighbours in one plane can have one
// depth, so only the samples that it covers are looked at.
Visibility visibility_of(Fragment fragment, LightCursor lights) {
    vec4 noted[SAMPLES];
    vec4 own = vec4(3e38);
    for (int i = 0; i < SAMPLES; i++) {
        noted[i] = texelFetch(ray_origins, ivec2(gl_FragCoord.xy), i);
        bool is_nearer = covers(i) && abs(noted[i].w - fragment.depth) < abs(own.w - fragment.depth);
        own = SAMPLES == 1 || is_nearer ? noted[i] : own;
    }
    uint sheet = 0;
    for (int i = SAMPLES - 1; i >= 0; i--) {
        sheet = noted[i] == own ? i : sheet;
    }
    return visibility_at(uvec2(gl_FragCoord.xy), sheet, own.w);
}
#elif defined(UNSHADOWED)
Visibility visibility_of(Fragment fragment, LightCursor lights) {
    return Visibility(lights, RayStart(fragment.position, vec3(0.0), vec3(0.0), NO_BODY));
}
#else
#include "shadows/in_view.glsl"
#include "shadows/origin.glsl"
#include "shadows/start_record.glsl"

Visibility visibility_of(Fragment fragment, LightCursor lights) {
    RayStart start = ray_start(fragment, shift_into_view(fragment));
    // Rounded as for shafts, so that both excuse the same rays.
    return Visibility(lights, unpack_start(start.origin, pack_facet(start)));
}
#endif
