#version 460
#extension GL_EXT_samplerless_texture_functions : require
#pragma variant CLUSTERED
// Shades a fragment with its lights, or with one batch of them.

#include "features.glsl"
#include "cluster.glsl"
#include "counters.glsl"
#include "display.glsl"
#include "frame.glsl"
#include "light_fetch.glsl"
#include "material.glsl"
#include "phong.glsl"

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
    uint takes_rest;    // of a list that is longer than the batches allow
    uint sample_seed;
    uint sample_limit;  // the share of pixels that get their lights, out of 2^32 - 1
} batch;

layout(location = 0) out vec4 result;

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
    uint start = min(batch.index * per_batch, count);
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
    // Where a loop tests first, a software device runs its body once more than needed.
    if (run.x < run.y) {
        do {
            receive_local(sum, surface, fetch_light(run.x));
        } while (++run.x < run.y);
    }
}

#ifdef CLUSTERED
void receive_list(inout Received sum, Surface surface, uint first, uint count) {
    uvec2 run = share_of(first, count, ENTRIES_PER_BATCH, batch.takes_rest != 0);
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

ClusterList own_cluster() {
    uvec2 tile = uvec2(gl_FragCoord.xy) >> findLSB(frame.tile_size);
    uvec2 tiles = uvec2(frame.tile_columns, frame.tile_rows);
    uint layer = TRANSPARENT_LAYER;
    if (!IS_TRANSPARENT) {
        float split = fetch_list(cluster_lists, cluster_index(tile, NEAR_LAYER, tiles)).split;
        layer = dot(relative_position, frame.forward) > split ? FAR_LAYER : NEAR_LAYER;
    }
    return fetch_list(cluster_lists, cluster_index(tile, layer, tiles));
}
#endif

Received receive_all(vec3 normal) {
    Received sum = Received(batch.index == 0 ? frame.ambient : vec3(0.0), vec3(0.0), vec3(0.0), 0.0, 0.0);
    vec3 mirrored_view = reflect(normalize(relative_position), normal);
    Surface surface = Surface(frame.eye + relative_position, normal, mirrored_view, material.shininess);
    if (HAS_DIRECTIONAL) {
        receive_directionals(sum, surface);
    }
    if (HAS_PLAIN_LIGHTS) {
        receive_run(sum, surface, frame.plain_first, is_sampled() ? frame.plain_count : 0);
    }
#ifdef CLUSTERED
    ClusterList cluster = own_cluster();
    if (HAS_LIGHT_LISTS) {
        receive_list(sum, surface, cluster.first, cluster.count);
    }
#endif
    return sum;
}

void main() {
    // Textures are sampled before any fragment is discarded, while derivatives are still defined.
    vec4 tint = surface_tint();
    vec3 normal = surface_normal();
    vec3 specular = material.specular * specular_tint();
    vec3 emissive = material.emissive * emissive_tint() + (IS_LIT ? vec3(0.0) : material.diffuse * tint.rgb);
    if (IS_CUT_OUT && tint.a < material.alpha_cutoff) {
        discard;
    }
    if (OUTPUT == OUTPUT_NORMALS) {
        result = vec4(0.5 * normal + 0.5, 1.0);
        return;
    }

    Received sum = Received(vec3(0.0), vec3(0.0), vec3(0.0), 0.0, 0.0);
    if (IS_LIT) {
        sum = receive_all(normal);
    }
    vec3 color = (batch.index == 0 ? emissive : vec3(0.0))
        + tint.rgb * (material.ambient * sum.ambient + material.diffuse * sum.diffuse) + specular * sum.specular;
    // Far beyond white, and within a 16-bit float.
    vec3 exposed = min(color * frame.exposure, 6e4);

    if (OUTPUT == OUTPUT_COUNTS) {
        result = vec4(sum.evaluated, 1.0, 0.0, sum.reaching);
    } else if (OUTPUT == OUTPUT_RADIANCE) {
        result = vec4(exposed, 1.0) * (IS_TRANSPARENT ? tint.a : 1.0);
    } else {
        result = vec4(display(exposed), 1.0);
    }
}
