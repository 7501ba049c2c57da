// Goes through one batch of the lights that may reach a point, wherever they are listed.

#include "batch.glsl"
#include "frame.glsl"
#include "lights/light_group.glsl"

TABLE(uvec4, cluster_lists)
TABLE(uvec2, list_entries)
TABLE(uvec4, lightcuts)
TABLE(uint, lightcut_entries)

// Each field is the start and end of what is left of one source.
struct LightCursor {
    uvec2 directional;  // lights
    uvec2 unculled;
    uvec2 unvisited;
    uvec2 listed;  // entries of a light list
    uvec2 runs;    // entries of a lightcut
    uvec2 groups;
};

// Up to 32 neighbouring lights.
struct LightEntry {
    uint first;
    uint lights;     // one bit for each; 0 if the batch takes none of them
    bool is_culled;  // they have been tested against the cluster
};

bool is_left(uvec2 source) {
    return source.x < source.y;
}

ClusterList fetch_list(uint cluster) {
    return HAS_LIGHT_LISTS || HAS_LIGHTCUTS ? list_from(read_cluster_lists(cluster)) : ClusterList(0, 0, NO_SPLIT, 0);
}

Lightcut fetch_lightcut(uint index) {
    uvec4 lists = HAS_LIGHTCUTS ? read_lightcuts(2 * index) : uvec4(0);
    uvec4 rest = HAS_LIGHTCUTS ? read_lightcuts(2 * index + 1) : uvec4(0);
    return Lightcut(lists.x, lists.y, lists.z, lists.w, rest.x, rest.y, rest.z, rest.w);
}

// The start and end of the lights that an entry of a lightcut names.
uvec2 run_of(uint entry) {
    return (entry >> 8) + uvec2(0, entry & 255);
}

LightCursor cursor_over(ClusterList list, Lightcut lightcut) {
    return LightCursor(
        HAS_DIRECTIONAL ? share_of(0, frame.directional_count, batch.share) : uvec2(0),
        HAS_UNCULLED_LIGHTS ? share_of(frame.unculled_first, frame.unculled_count, batch.share) : uvec2(0),
        share_of(lightcut.first_unvisited, lightcut.unvisited_count, batch.share),
        HAS_LIGHT_LISTS ? share_of(list.first, list.count, batch.entry_share) : uvec2(0),
        share_of(lightcut.first_run, lightcut.run_count, batch.entry_share),
        share_of(lightcut.first_group, lightcut.group_count, batch.share));
}

// Of lights with a position.
bool has_entry(LightCursor cursor) {
    return (HAS_UNCULLED_LIGHTS && is_left(cursor.unculled)) || (HAS_LIGHT_LISTS && is_left(cursor.listed))
        || (HAS_LIGHTCUTS && (is_left(cursor.runs) || is_left(cursor.unvisited)));
}

// The first lights of a run, as many as fit.
LightEntry entry_of(uvec2 run) {
    return LightEntry(run.x, ~0u >> (32 - clamp(run.y - run.x, 1, 32)), false);
}

// There is one. Selecting, and not branching, keeps this short for a software device.
LightEntry next_entry(inout LightCursor cursor) {
    bool is_unculled = HAS_UNCULLED_LIGHTS && (is_left(cursor.unculled) || !(HAS_LIGHT_LISTS || HAS_LIGHTCUTS));
    bool is_listed = HAS_LIGHT_LISTS && !is_unculled && (is_left(cursor.listed) || !HAS_LIGHTCUTS);
    bool is_run = HAS_LIGHTCUTS && !is_unculled && !is_listed && is_left(cursor.runs);
    bool is_unvisited = HAS_LIGHTCUTS && !is_unculled && !is_listed && !is_run;

    uvec2 listed = HAS_LIGHT_LISTS ? read_list_entries(is_listed ? cursor.listed.x : 0) : uvec2(0);
    uvec2 run = HAS_LIGHTCUTS ? run_of(read_lightcut_entries(is_run ? cursor.runs.x : 0)) : uvec2(0);
    LightEntry entry = entry_of(is_run ? run : is_unvisited ? cursor.unvisited : cursor.unculled);
    entry = LightEntry(is_listed ? listed.x : entry.first, is_listed ? listed.y : entry.lights, is_listed);
    entry.lights &= is_listed || is_run ? batch.entry_bits : ~0u;

    cursor.unculled.x += is_unculled ? 32 : 0;
    cursor.listed.x += uint(is_listed);
    cursor.runs.x += uint(is_run);
    cursor.unvisited.x += is_unvisited ? 32 : 0;
    return entry;
}

uint next_group(inout LightCursor cursor) {
    return read_lightcut_entries(cursor.groups.x++);
}
