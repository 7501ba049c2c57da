#version 460
#extension GL_EXT_samplerless_texture_functions : require
// Chooses the groups and single lights that each cluster evaluates in place of all the lights with no
// range: a cut through the tree, as high up as the allowed error lets it be.

#include "features.glsl"
#include "cluster.glsl"
#include "counters.glsl"
#include "frame.glsl"
#include "light_fetch.glsl"
#define GROUPS_BINDING 2
#include "light_group.glsl"
#include "group_error.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(set = 0, binding = 3) uniform utextureBuffer cell_starts;
layout(set = 0, binding = 4) uniform textureBuffer clusters;
layout(set = 0, binding = 5) writeonly buffer Cuts { Cut cuts[]; };
layout(set = 0, binding = 6) writeonly buffer Entries { uint entries[]; };
layout(set = 0, binding = 7) buffer Counters { FrameCounters counters; };

// All three walks together stay within a software device's 65,535 turns.
const uint MOST_ESTIMATE_STEPS = 4000;
const uint MOST_STEPS = 28000;
const uint WALK_DONE = 0;
const uint NO_ENTRY = 0;
const uint RUN_LENGTH = 32;

// The next group of a depth-first walk that does not enter `group`.
uint after(uint group) {
    uint next = (group + 1) >> findLSB(group + 1);
    return next == 1 ? WALK_DONE : next;
}

uint run_entry(uint start, uint end) {
    return (start << 8) + (end - start);
}

uint first_light_of(uint group) {
    uint cell = (group << (findMSB(constants.cell_count) - findMSB(group))) - constants.cell_count;
    return texelFetch(cell_starts, int(cell)).x;
}

// The cluster's exposed colour, roughly and on the dark side, from a coarse cut.
vec3 estimate_color(Receiver receiver) {
    Cluster cluster = receiver.cluster;
    vec3 color = vec3(0.0);
    uint index = is_empty(cluster) ? WALK_DONE : 1;
    for (uint step = 0; step < MOST_ESTIMATE_STEPS && index != WALK_DONE; step++) {
        LightGroup group = fetch_group(index);
        vec3 offset = group.position - cluster.center;
        float spread = sum_of(group.variance);
        float distance_squared = dot(offset, offset) + spread + receiver.radius * receiver.radius + 1e-30;
        bool is_mixed = HAS_SPOTS && group.cone_spread > 1.0;
        bool opens = (spread > 0.15 * distance_squared || is_mixed) && index < constants.cell_count;

        float inverse_distance = inversesqrt(distance_squared);
        float fade = attenuation_at(group.attenuation_high, distance_squared, inverse_distance);
        fade *= HAS_SPOTS ? mean_cone(group, offset * inversesqrt(dot(offset, offset) + 1e-30), 1.0 / distance_squared) : 1.0;
        float reach = sqrt(3.0 * dot(cluster.normal_center * cluster.normal_center, group.variance)) + 1e-20;
        float facing = mean_above_zero(dot(cluster.normal_center, offset), reach) * inverse_distance;
        // Where normals differ, even the darkest side as a rule gets a little of all the light.
        facing = 0.7 * facing + 0.02 * min(length(cluster.normal_half_size), 1.0);
        if (!opens && !is_mixed && group.light_count > 0.0) {
            color += fade * (group.color * (constants.diffuse * facing) + group.ambient * constants.ambient);
        }
        index = opens ? 2 * index : after(index);
    }
    return color;
}

// The change of exposed light that moves a pixel of this colour by one level. Beyond white, that is
// still so for a darker material under the same light.
vec3 one_level(vec3 color) {
    vec3 slope = ENCODES_SRGB ? min(0.44 * pow(clamp(color, 1e-4, 1.0), vec3(-0.583)), 12.92) : vec3(1.0);
    // Tone mapping darkens the dark tones, where sRGB is steeper.
    return max(color, 1.0) / (255.0 * slope) * (TONE_MAPS ? 0.6 : 1.0);
}

Tolerance tolerance_of(vec3 color) {
    // A tighter cut has more groups to share the error, so each one's part has to shrink faster than the whole.
    float levels = constants.allowed_levels;
    float per_group = 0.25 * pow(levels + 1e-9, levels < 1.0 ? 2.5 : 1.4);
    vec3 level = one_level(color);
    return Tolerance(color + 1e-30, per_group * level, 0.3 * levels * level);
}

// Groups fill the `room` entries at `first` from the front, and runs of lights from the back. Without
// `writes`, they are only counted.
Cut walk(Receiver receiver, Tolerance tolerance, uint first, uint room, bool writes) {
    uint group_count = 0;
    uint run_count = 0;
    uvec2 run = uvec2(0);  // the start and end of the lights that are not yet in an entry
    uint index = is_empty(receiver.cluster) ? WALK_DONE : 1;
    uint steps_left = constants.allowed_levels > 0.0 ? MOST_STEPS : 0;
    // One entry is kept back for the last run.
    for (; steps_left > 0 && (index != WALK_DONE || run.y - run.x > RUN_LENGTH) && group_count + run_count + 1 < room; steps_left--) {
        uint entry = NO_ENTRY;
        bool is_group = false;
        float error = group_error(fetch_group(index), receiver, tolerance);
        if (run.y - run.x > RUN_LENGTH) {
            entry = run_entry(run.x, run.x + RUN_LENGTH);
            run.x += RUN_LENGTH;
        } else if (error <= 1.0) {
            is_group = error != ADDS_NOTHING;
            entry = is_group ? index : NO_ENTRY;
            index = after(index);
        } else if (index < constants.cell_count) {
            index *= 2;
        } else {
            int cell = int(index - constants.cell_count);
            uvec2 lights = uvec2(texelFetch(cell_starts, cell).x, texelFetch(cell_starts, cell + 1).x);
            if (lights.x != run.y) {
                entry = run.y > run.x ? run_entry(run.x, run.y) : NO_ENTRY;
                run.x = lights.x;
            }
            run.y = lights.y;
            index = after(index);
        }
        if (writes && entry != NO_ENTRY) {
            entries[first + (is_group ? group_count : room - 1 - run_count)] = entry;
        }
        group_count += uint(is_group);
        run_count += uint(entry != NO_ENTRY && !is_group);
    }

    // A run that is still too long ends just where the unvisited lights begin, and joins them.
    uint first_unvisited = index == WALK_DONE ? constants.end_light : first_light_of(index);
    if (run.y - run.x > RUN_LENGTH) {
        first_unvisited = run.x;
    } else if (run.y > run.x) {
        run_count++;
        if (writes) {
            entries[first + room - run_count] = run_entry(run.x, run.y);
        }
    }
    return Cut(first, group_count, first + room - run_count, run_count, first_unvisited, constants.end_light - first_unvisited, 0, 0);
}

uint batches_for(uint count, uint per_batch) {
    return (count + per_batch - 1) / per_batch;
}

void main() {
    if (any(greaterThanEqual(gl_GlobalInvocationID.xy, constants.tiles))) {
        return;
    }
    uint index = cluster_index(gl_GlobalInvocationID.xy, gl_GlobalInvocationID.z, constants.tiles);
    Receiver receiver = receiver_of(fetch_cluster(clusters, index));
    Tolerance tolerance = tolerance_of(estimate_color(receiver));

    // The second walk does not rely on repeating the first to the bit: it stops where its room ends.
    Cut counted = walk(receiver, tolerance, 0, ~0u, false);
    uint room = is_empty(receiver.cluster) ? 0 : counted.group_count + counted.run_count + 8;
    uint first = atomicAdd(counters.cut_entries_wanted, room);
    Cut cut = walk(receiver, tolerance, first, first + room <= constants.capacity ? room : 0, true);

    uint batches = max(batches_for(cut.group_count, GROUPS_PER_BATCH), batches_for(cut.run_count, RUNS_PER_BATCH));
    batches = max(batches, batches_for(cut.unvisited_count, constants.lights_per_batch));
    if (batches > 1) {
        atomicMax(counters.longest_cut, batches);
    }
    // With too few batches the frame is drawn again, so this one need not shade the cluster at all.
    cuts[index] = batches <= constants.batches ? cut : Cut(0, 0, 0, 0, 0, 0, 0, 0);
}
