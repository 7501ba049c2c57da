#version 460
// Chooses the groups and single lights that each cluster evaluates in place of all the lights with no
// range: a cut through the tree, as high up as the allowed error lets it be.

#include "counters.glsl"
#include "lights/group_error.glsl"
#include "team.glsl"

TABLE(uint, cell_starts)
writeonly buffer Cuts { Cut cuts[]; };
writeonly buffer Entries { uint entries[]; };

// All three walks together stay within a software device's 65,535 turns.
const uint MOST_ESTIMATE_STEPS = 4000;
const uint MOST_STEPS = TEAM_SIZE > 1 ? 7000 : 28000;
// A team's members all walk the groups before this one, and share out the subtrees from there on.
const uint FIRST_SHARED_OUT = 256;
const uint WALK_DONE = 0;
const uint NO_ENTRY = 0;
const uint RUN_LENGTH = 32;
const uint SPARE_ENTRIES = 8;

// The next group of a depth-first walk that does not enter `group`.
uint after(uint group) {
    uint next = (group + 1) >> findLSB(group + 1);
    return next == 1 ? WALK_DONE : next;
}

bool is_own(uint group) {
    return (group >> max(findMSB(group) - findMSB(FIRST_SHARED_OUT), 0)) % TEAM_SIZE == member;
}

uint run_entry(uint start, uint end) {
    return (start << 8) + (end - start);
}

uint first_light_of(uint group) {
    uint cell = (group << (findMSB(constants.cell_count) - findMSB(group))) - constants.cell_count;
    return read_cell_starts(cell);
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
        bool opens = (spread > 0.15 * distance_squared || is_mixed) && index < constants.cell_count
            && (is_own(index) || index < FIRST_SHARED_OUT);

        float inverse_distance = inversesqrt(distance_squared);
        float fade = attenuation_at(group.attenuation_high, distance_squared, inverse_distance);
        fade *= HAS_SPOTS ? mean_cone(group, offset * inversesqrt(dot(offset, offset) + 1e-30), 1.0 / distance_squared) : 1.0;
        float reach = sqrt(3.0 * dot(cluster.normal_center * cluster.normal_center, group.variance)) + 1e-20;
        float facing = mean_above_zero(dot(cluster.normal_center, offset), reach) * inverse_distance;
        // Where normals differ, even the darkest side as a rule gets a little of all the light.
        facing = 0.7 * facing + 0.02 * min(length(cluster.normal_half_size), 1.0);
        if (!opens && !is_mixed && is_own(index) && group.light_count > 0.0) {
            color += fade * (group.color * (constants.diffuse * facing) + group.ambient * constants.ambient);
        }
        index = opens ? 2 * index : after(index);
    }
    post(floatBitsToUint(vec4(color, 0.0)));
    color = vec3(0.0);
    for (uint other = 0; other < TEAM_SIZE; other++) {
        color += uintBitsToFloat(post_of(other).rgb);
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
    // Shadows can leave any share of `color`, so their tolerance does not lean on it; see docs/shadows.md.
    float per_shadow = 2.5e-4 * (levels * levels + 1e-9) * (ENCODES_SRGB ? 1.0 : 0.25) * (TONE_MAPS ? 0.5 : 1.0);
    return Tolerance(color + 1e-30, per_group * level, 0.3 * levels * level, per_shadow);
}

// Groups go up from entry `first`, and runs of lights down from `end`; together they take at most `room`.
// Without `writes`, they are only counted.
Cut walk(Receiver receiver, Tolerance tolerance, uint first, uint end, uint room, bool writes) {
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
        } else if (!is_own(index) && (error <= 1.0 || index >= min(FIRST_SHARED_OUT, constants.cell_count))) {
            index = after(index);
        } else if (error <= 1.0) {
            is_group = error != ADDS_NOTHING;
            entry = is_group ? index : NO_ENTRY;
            index = after(index);
        } else if (index < constants.cell_count) {
            index *= 2;
        } else {
            uint cell = index - constants.cell_count;
            uvec2 lights = uvec2(read_cell_starts(cell), read_cell_starts(cell + 1));
            if (lights.x != run.y) {
                entry = run.y > run.x ? run_entry(run.x, run.y) : NO_ENTRY;
                run.x = lights.x;
            }
            run.y = lights.y;
            index = after(index);
        }
        if (writes && entry != NO_ENTRY) {
            entries[is_group ? first + group_count : end - 1 - run_count] = entry;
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
            entries[end - run_count] = run_entry(run.x, run.y);
        }
    }
    return Cut(first, group_count, end - run_count, run_count, first_unvisited, constants.end_light - first_unvisited, 0, 0);
}

// The members' parts lie side by side if each wrote just what it had counted. If not, all lights are evaluated.
Cut cut_of_team(Cut own, Cut counted) {
    bool is_whole = own.group_count == counted.group_count && own.run_count == counted.run_count && own.unvisited_count == 0;
    post(uvec4(own.group_count, own.run_count, !is_whole, 0));
    uvec4 sum = sum_of_posts(TEAM_SIZE);
    uint first_light = first_light_of(1);
    return sum.z == 0 ? Cut(own.first_group, sum.x, own.first_run + own.run_count - sum.y, sum.y, 0, 0, 0, 0)
                      : Cut(0, 0, 0, 0, first_light, constants.end_light - first_light, 0, 0);
}

void main() {
    uint index = is_idle ? 0 : thread / TEAM_SIZE;
    Receiver receiver = receiver_of(fetch_cluster(index));
    receiver.cluster.half_size.x = is_idle ? -1.0 : receiver.cluster.half_size.x;
    Tolerance tolerance = tolerance_of(estimate_color(receiver));

    // The second walk does not rely on repeating the first to the bit: it stops where its room ends.
    Cut counted = walk(receiver, tolerance, 0, 0, ~0u, false);
    post(uvec4(counted.group_count, counted.run_count, 0, 0));
    uvec2 before = sum_of_posts(member).xy;
    uvec2 in_all = sum_of_posts(TEAM_SIZE).xy;
    uint room = is_empty(receiver.cluster) ? 0 : in_all.x + in_all.y + SPARE_ENTRIES;
    post(uvec4(member == 0 ? atomicAdd(counters.cut_entries_wanted, room) : 0));
    uint first = post_of(0).x;
    uint own_room = first + room <= constants.capacity ? min(counted.group_count + counted.run_count + SPARE_ENTRIES, room) : 0;
    Cut cut = walk(receiver, tolerance, first + before.x, first + room - before.y, own_room, true);
    if (TEAM_SIZE > 1) {
        cut = cut_of_team(cut, counted);
    }
    if (member != 0 || is_idle) {
        return;
    }

    atomicMax(counters.most_cut_groups, cut.group_count);
    atomicMax(counters.most_cut_runs, cut.run_count);
    atomicMax(counters.most_cut_lights, cut.unvisited_count);
    // With too few batches the frame is drawn again, so this one need not shade the cluster at all.
    if (cut.group_count > constants.shaded_groups || cut.run_count > constants.shaded_runs || cut.unvisited_count > constants.shaded_lights) {
        counters.shortfall = 1;
        cut = Cut(0, 0, 0, 0, 0, 0, 0, 0);
    }
    cuts[index] = cut;
}
