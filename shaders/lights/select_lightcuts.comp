#version 460
// Chooses the groups and single lights that each cluster evaluates in place of all the lights with no
// range: a lightcut through the tree, as high up as the allowed error lets it be.

#include "lights/allowance.glsl"
#include "lights/lightcut_tolerance.glsl"
#include "two_rounds.glsl"

TABLE(uint, cell_starts)
writeonly buffer Lightcuts { Lightcut lightcuts[]; };
coherent buffer Entries { uint entries[]; };

// Both traversals and the estimate together stay within a software device's 65,535 turns.
const uint MOST_STEPS = TEAM_SIZE > 1 ? 7000 : 28000;
const uint NO_ENTRY = 0;
const uint RUN_LENGTH = 32;
const uint SPARE_ENTRIES = 2;
SHARED uint WORK_PER_GROUP = 3;  // in evaluations of one light

// A lightcut has four kinds of entry, and a `uvec4` has a number for each: near groups, far groups, near runs, far runs.
// In its room the near ones go down and the far ones up from one place, so that together they make one list.
struct Room {
    uvec4 starts;
    uvec4 sizes;
};

struct Traversed {
    uvec4 counts;
    uint first_unvisited;
};

uvec4 one_of_kind(bool is_group, bool is_far) {
    return uvec4(bvec4(is_group && !is_far, is_group && is_far, !is_group && !is_far, !is_group && is_far));
}

uint sum_of(uvec4 values) {
    return values.x + values.y + values.z + values.w;
}

// Returns a room of no size if there is none.
Room reserve(uvec4 sizes) {
    post(uvec4(member == 0 && sizes != uvec4(0) ? atomicAdd(counters.lightcut_entries_wanted, sum_of(sizes)) : 0));
    uint first = post_of(0).x;
    uvec2 middles = first + uvec2(sizes.x, sizes.x + sizes.y + sizes.z);
    return Room(middles.xxyy, first + sum_of(sizes) <= constants.capacity ? sizes : uvec4(0));
}

// Counts an entry, and writes it if there is room.
void add(uint entry, uvec4 kind, Room room, inout uvec4 counts) {
    kind *= uint(entry != NO_ENTRY);
    uvec4 places = room.starts + uvec4(~counts.x, counts.y, ~counts.z, counts.w);
    if (sum_of(kind & uvec4(lessThan(counts, room.sizes))) != 0) {
        entries[sum_of(places & -kind)] = entry;
    }
    counts += kind;
}

uint run_entry(uvec2 run) {
    return run.y > run.x ? (run.x << 8) + (run.y - run.x) : NO_ENTRY;
}

uint first_light_of(uint group) {
    uint cell = (group << (findMSB(constants.cell_count) - findMSB(group))) - constants.cell_count;
    return read_cell_starts(cell);
}

// From the group `index` on. Unless it `must_fit`, it counts on where its room ends.
Traversed walk(uint index, Receiver receiver, Tolerance tolerance, Room room, bool must_fit) {
    uvec4 counts = uvec4(0);
    uvec2 run = uvec2(0);  // the start and end of the lights that are not yet in an entry
    bool run_is_far = false;
    uint steps_left = constants.allowed_levels > 0.0 ? MOST_STEPS : 0;
    // One entry is kept back for the last run.
    for (; steps_left > 0 && (index != TRAVERSAL_DONE || run.y - run.x > RUN_LENGTH) && (!must_fit || all(lessThan(counts + 1, room.sizes))); steps_left--) {
        uint entry = NO_ENTRY;
        uvec4 kind = one_of_kind(false, run_is_far);
        Verdict verdict = judge_group(fetch_group(index), receiver, tolerance);
        if (run.y - run.x > RUN_LENGTH) {
            entry = run_entry(uvec2(run.x, run.x + RUN_LENGTH));
            run.x += RUN_LENGTH;
        } else if (!is_own(index) && (verdict.error <= 1.0 || index >= min(FIRST_SHARED_OUT, constants.cell_count))) {
            index = after(index);
        } else if (verdict.error <= 1.0) {
            entry = verdict.error == ADDS_NOTHING ? NO_ENTRY : index;
            kind = one_of_kind(true, verdict.is_far);
            index = after(index);
        } else if (index < constants.cell_count) {
            index *= 2;
        } else {
            uint cell = index - constants.cell_count;
            uvec2 lights = uvec2(read_cell_starts(cell), read_cell_starts(cell + 1));
            if (lights.x != run.y || verdict.is_far != run_is_far) {
                entry = run_entry(run);
                run.x = lights.x;
            }
            run.y = lights.y;
            run_is_far = verdict.is_far;
            index = after(index);
        }
        add(entry, kind, room, counts);
    }

    // A run that is still too long ends just where the unvisited lights begin, and joins them.
    bool is_too_long = run.y - run.x > RUN_LENGTH;
    add(is_too_long ? NO_ENTRY : run_entry(run), one_of_kind(false, run_is_far), room, counts);
    return Traversed(counts, is_too_long ? run.x : index == TRAVERSAL_DONE ? constants.end_light : first_light_of(index));
}

// The members' parts lie side by side if each wrote just what it had counted, as one copy of the code makes it do.
// If not, or if one ran out of steps, all lights are evaluated.
Traversed traversal_of_team(Traversed own, Traversed counted) {
    post(uvec4(own.counts != counted.counts || own.first_unvisited != constants.end_light));
    bool is_whole = sum_of_posts(TEAM_SIZE).x == 0;
    post(own.counts);
    return is_whole ? Traversed(sum_of_posts(TEAM_SIZE), constants.end_light) : Traversed(uvec4(0), first_light_of(1));
}

// This member's part of a room for what all have counted.
Room reserve_for_team(uvec4 counts, bool is_needed) {
    post(counts);
    uvec4 before = sum_of_posts(member);
    Room whole = reserve(uint(is_needed) * (sum_of_posts(TEAM_SIZE) + SPARE_ENTRIES));
    return Room(whole.starts + uvec4(-before.x, before.y, -before.z, before.w), min(counts + SPARE_ENTRIES, whole.sizes));
}

// Most lightcuts fit the usual room, and are done after one traversal. The others have been counted by then.
Lightcut find_lightcut(Receiver receiver, Tolerance tolerance) {
    uint root = is_empty(receiver.cluster) ? TRAVERSAL_DONE : 1;
    bool has_usual_room = TEAM_SIZE == 1 && !GROUPS_CAST_SHADOWS;
    Room room = Room(uvec4(0), uvec4(0));
    if (has_usual_room) {
        room = reserve(root * uvec4(constants.usual_groups, constants.usual_runs));
    }
    Traversed walked = Traversed(uvec4(0), 0);
    bool is_written = false;
    FOR_TWO_ROUNDS(round, constants.end_light) {
        // The second traversal does not rely on repeating the first to the bit: it stops where its room ends.
        Traversed now = walk(is_written ? TRAVERSAL_DONE : root, receiver, tolerance, room, round > 0);
        if (round == 0) {
            is_written = has_usual_room && all(lessThanEqual(now.counts, room.sizes));
            Room exact = reserve_for_team(now.counts, root != TRAVERSAL_DONE && !is_written);
            room = is_written ? room : exact;
            walked = now;
        } else if (TEAM_SIZE > 1) {
            walked = traversal_of_team(now, walked);
        } else if (!is_written) {
            walked = now;
        }
    }
    uvec4 counts = walked.counts;
    return Lightcut(
        room.starts.x - counts.x, counts.x + counts.y, room.starts.z - counts.z, counts.z + counts.w,
        walked.first_unvisited, constants.end_light - walked.first_unvisited, counts.x, counts.z);
}

uint lights_in_runs(Lightcut lightcut) {
    uint lights = 0;
    for (uint i = 0; i < lightcut.run_count; i++) {
        lights += entries[lightcut.first_run + i] & 255;
    }
    return lights;
}

void main() {
    uint index = is_idle ? 0 : thread / TEAM_SIZE;
    Receiver receiver = receiver_of(fetch_cluster(index));
    receiver.cluster.half_size.x = is_idle ? -1.0 : receiver.cluster.half_size.x;
    Lightcut lightcut = find_lightcut(receiver, tolerance_of(estimate_color(receiver)));
    if (member != 0 || is_idle) {
        return;
    }

    atomicAdd(counters.lightcut_entries_used, lightcut.group_count + lightcut.run_count);
    uint slots = RUN_LENGTH * lightcut.run_count + lightcut.unvisited_count + lightcut.group_count;
    uint lights = (IS_SOFTWARE ? 0 : lights_in_runs(lightcut)) + lightcut.unvisited_count + WORK_PER_GROUP * lightcut.group_count;
    uint layer = index / allowance.lightcut_tiles;
    if (!charge(slots, lights, layer, uint(constants.tile_size))) {
        lightcut = NO_LIGHTCUT;
    }
    lightcuts[index] = lightcut;
}
