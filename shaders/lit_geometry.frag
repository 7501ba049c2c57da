#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma variant CLUSTERED
#pragma variant GROUPED
// Shades a fragment with its lights, or with one batch of them.

#include "features.glsl"
#include "cluster.glsl"
#include "counters.glsl"
#include "display.glsl"
#include "frame.glsl"
#include "light_fetch.glsl"
#include "phong.glsl"
#include "surface.glsl"

#ifdef GROUPED
#define CLUSTERED
#define GROUPS_BINDING 5
#include "light_group.glsl"
#include "group_shading.glsl"
layout(set = 0, binding = 6) uniform utextureBuffer cuts;
layout(set = 0, binding = 7) uniform utextureBuffer cut_entries;
#endif

// The same buffer as `light_texels`, under its field names.
layout(set = 0, binding = 2) readonly buffer Lights { Light lights[]; };
#ifdef CLUSTERED
layout(set = 0, binding = 3) uniform utextureBuffer cluster_lists;
layout(set = 0, binding = 4) uniform utextureBuffer list_entries;
#endif

// `Batch` in Rust.
layout(push_constant) uniform Batch {
    uint index;
    uint light_count;   // taken from each run of lights
    uint entry_count;   // taken from each list
    uint takes_rest;    // of a list that is longer than the batches allow
    uint sample_seed;
    uint sample_limit;  // the share of pixels that get their lights, out of 2^32 - 1
} batch;

layout(location = 0) out vec4 result;

// Pixel values are written only by a frame of one batch.
uint batch_index() {
    return OUTPUT == OUTPUT_DISPLAY ? 0 : batch.index;
}

// As `PixelSample::holds` on the host. Blocks of 4 by 2 are what a software device shades at once.
bool is_sampled() {
    uvec2 block = uvec2(gl_FragCoord.xy) / uvec2(4, 2);
    uint hash = (block.x + (block.y << 16)) ^ batch.sample_seed;
    hash = (hash ^ (hash >> 16)) * 0x7FEB352Du;
    hash = (hash ^ (hash >> 15)) * 0x846CA68Bu;
    return (hash ^ (hash >> 16)) <= batch.sample_limit;
}

// The start and end of this batch's share of a run.
uvec2 share_of(uint first, uint count, uint per_batch, bool takes_rest) {
    uint start = min(batch_index() * per_batch, count);
    return first + uvec2(start, takes_rest ? count : min(start + per_batch, count));
}

void receive_directionals(inout Received sum, Surface surface) {
    uvec2 run = share_of(0, frame.directional_count, batch.light_count, false);
    for (uint i = run.x; i < run.y; i++) {
        receive_directional(sum, surface, lights[i]);
    }
}

void receive_run(inout Received sum, Surface surface, uint first, uint count) {
    uvec2 run = share_of(first, count, batch.light_count, false);
    for (uint i = run.x; i < run.y; i++) {
        receive_local(sum, surface, fetch_light(i));
    }
}

#ifdef CLUSTERED
void receive_list(inout Received sum, Surface surface, uint first, uint count) {
    uvec2 run = share_of(first, count, batch.entry_count, batch.takes_rest != 0);
    // Where a loop tests first, lavapipe runs its body once more than needed. With the test last, it
    // keeps only plain running sums right for lanes that finish early: carry nothing else out of these.
    if (run.x < run.y) {
        do {
            uvec2 entry = texelFetch(list_entries, int(run.x)).xy;
            do {
                receive_local(sum, surface, fetch_light(entry.x + findLSB(entry.y)));
                entry.y &= entry.y - 1;
            } while (entry.y != 0);
        } while (++run.x < run.y);
    }
}

uint own_cluster() {
    uvec2 tile = uvec2(gl_FragCoord.xy) >> findLSB(frame.tile_size);
    uvec2 tiles = uvec2(frame.tile_columns, frame.tile_rows);
    if (IS_TRANSPARENT) {
        return cluster_index(tile, TRANSPARENT_LAYER, tiles);
    }
    float split = fetch_list(cluster_lists, cluster_index(tile, NEAR_LAYER, tiles)).split;
    return cluster_index(tile, view_depth > split ? FAR_LAYER : NEAR_LAYER, tiles);
}
#endif

#ifdef GROUPED
void receive_cut(inout Received sum, Surface surface, uint cluster) {
    Cut cut = fetch_cut(cuts, cluster);
    uvec2 groups = share_of(cut.first_group, cut.group_count, GROUPS_PER_BATCH, false);
    for (uint i = groups.x; i < groups.y; i++) {
        receive_group(sum, surface, fetch_group(texelFetch(cut_entries, int(i)).x));
    }
    uvec2 runs = share_of(cut.first_run, cut.run_count, RUNS_PER_BATCH, false);
    for (uint i = runs.x; i < runs.y; i++) {
        uint entry = texelFetch(cut_entries, int(i)).x;
        uint light = entry >> 8;
        do {
            receive_local(sum, surface, fetch_light(light));
        } while (++light < (entry >> 8) + (entry & 255));
    }
    receive_run(sum, surface, cut.first_unvisited, cut.unvisited_count);
}
#endif

Received receive_all(vec3 normal) {
    Received sum = NOTHING_RECEIVED;
    vec3 mirrored_view = reflect(normalize(relative_position), normal);
    Surface surface = Surface(frame.eye + relative_position, normal, mirrored_view, material.shininess);
    if (HAS_DIRECTIONAL) {
        receive_directionals(sum, surface);
    }
    if (HAS_PLAIN_LIGHTS) {
        receive_run(sum, surface, frame.plain_first, !IS_SAMPLED || is_sampled() ? frame.plain_count : 0);
    }
#ifdef CLUSTERED
    uint cluster = own_cluster();
    if (HAS_LIGHT_LISTS) {
        ClusterList list = fetch_list(cluster_lists, cluster);
        receive_list(sum, surface, list.first, list.count);
    }
#endif
#ifdef GROUPED
    receive_cut(sum, surface, cluster);
#endif
    return sum;
}

void main() {
    // Textures are sampled before any fragment is discarded, while derivatives are still defined.
    vec4 tint = surface_tint();
    vec3 normal = surface_normal();
    vec3 specular = surface_specular();
    vec3 unlit = surface_emissive() + material.base * tint.rgb;
    if (IS_CUT_OUT && tint.a < material.alpha_cutoff) {
        discard;
    }
    if (OUTPUT == OUTPUT_NORMALS) {
        result = vec4(0.5 * normal + 0.5, 1.0);
        return;
    }

    vec3 color = batch_index() == 0 ? unlit : vec3(0.0);
    Received sum = NOTHING_RECEIVED;
    if (IS_LIT) {
        sum = receive_all(normal);
        color += material.diffuse * tint.rgb * sum.diffuse;
        color += HAS_LIGHT_AMBIENT ? material.ambient * tint.rgb * sum.ambient : vec3(0.0);
        color += HAS_HIGHLIGHTS ? specular * sum.specular : vec3(0.0);
    }
    // Far beyond white, and within a 16-bit float.
    color = min(color, 6e4);

    if (OUTPUT == OUTPUT_COUNTS) {
        result = vec4(sum.evaluated, 1.0, 0.0, sum.reaching);
    } else if (OUTPUT == OUTPUT_RADIANCE) {
        result = vec4(color, 1.0) * (IS_TRANSPARENT ? tint.a : 1.0);
    } else {
        result = vec4(display(color), 1.0);
    }
}
