// What a point sees of its lights. One of three providers answers, by the macro that the program is compiled with.
// Each offers the same:
//
//     Visibility                                   what it keeps for one point
//     has_local, next_local, has_group, next_group_of, note_directional
//                                                  go through the lights, leaving out any that it knows to be hidden
//     is_seen(visibility, target, counts)          for the light that was given last; counts are of rays and tests

#include "lights/cursor.glsl"
#include "rays/ray_start.glsl"

#ifdef SHAFTS
#include "shadows/by_shafts.glsl"
#else
#ifndef UNSHADOWED
#include "rays/trace.glsl"
#endif

struct Visibility {
    LightCursor lights;
    RayStart start;
};

void note_directional(inout Visibility it) {}

bool has_local(Visibility it) {
    return has_entry(it.lights);
}

LightEntry next_local(inout Visibility it) {
    return next_entry(it.lights);
}

bool has_group(Visibility it) {
    return HAS_LIGHTCUTS && is_left(it.lights.groups);
}

uint next_group_of(inout Visibility it) {
    return next_group(it.lights);
}

bool is_seen(Visibility it, Target target, inout vec2 counts) {
#ifdef UNSHADOWED
    return true;
#else
    return !HAS_SHADOWS || !is_blocked(it.start, target, counts);
#endif
}
#endif
