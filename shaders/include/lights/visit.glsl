// The loops over one batch of a cluster's lights. Define `visit_light(index, is_culled)` and
// `visit_group(index)` first; and with UNSHADOWED `visit_two(indices, has_second)`.

#include "batch.glsl"
#include "lights/cluster.glsl"
#include "lights/light_group.glsl"

TABLE(uvec4, cluster_lists)
TABLE(uvec2, list_entries)
TABLE(uvec4, lightcuts)
TABLE(uint, lightcut_entries)

ClusterList fetch_list(uint cluster) {
    return list_from(read_cluster_lists(cluster));
}

Lightcut fetch_lightcut(uint index) {
    uvec4 lists = read_lightcuts(2 * index);
    uvec4 rest = read_lightcuts(2 * index + 1);
    return Lightcut(lists.x, lists.y, lists.z, lists.w, rest.x, rest.y, rest.z, rest.w);
}

// The start and end of the lights that an entry of a lightcut names.
uvec2 run_of(uint entry) {
    return (entry >> 8) + uvec2(0, entry & 255);
}

void visit_run(uint first, uint count) {
    uvec2 run = share_of(first, count, batch.lights);
    for (uint i = run.x; i < run.y; i++) {
        visit_light(i, false);
    }
}

// `lights` has one bit for each from `first` on, and the batch takes `bits` of them.
void visit_entry(uint first, uint lights, uint bits, bool is_culled) {
#ifdef UNSHADOWED
    // Such a batch takes whole entries, and none is empty. Where a loop tests first, lavapipe runs its body
    // once more than needed. With the test last, it keeps right for lanes that finish early only what is
    // updated in place, such as a running sum: carry nothing else out of such a loop.
    do {
        uint rest = lights & (lights - 1);
        visit_two(first + max(findLSB(uvec2(lights, rest)), 0), rest != 0);
        lights = TAKES_TWO ? rest & (rest - 1) : rest;
    } while (lights != 0);
#else
    for (lights &= bits; lights != 0; lights &= lights - 1) {
        visit_light(first + findLSB(lights), is_culled);
    }
#endif
}

void visit_list(ClusterList list) {
    uvec2 run = share_of(list.first, list.count, batch.entries);
    if (run.x < run.y) {
        do {
            uvec2 entry = read_list_entries(run.x);
            visit_entry(entry.x, entry.y, batch.entry_bits, true);
        } while (++run.x < run.y);
    }
}

// The single lights, and then the groups.
void visit_lightcut(Lightcut lightcut) {
    uvec2 runs = share_of(lightcut.first_run, lightcut.run_count, batch.runs);
    if (runs.x < runs.y) {
        do {
            uint entry = read_lightcut_entries(runs.x);
            visit_entry(entry >> 8, ~0u >> (32 - (entry & 255)), batch.run_bits, false);
        } while (++runs.x < runs.y);
    }
    visit_run(lightcut.first_unvisited, lightcut.unvisited_count);
    uvec2 groups = share_of(lightcut.first_group, lightcut.group_count, batch.groups);
    for (uint i = groups.x; i < groups.y; i++) {
        visit_group(read_lightcut_entries(i));
    }
}
