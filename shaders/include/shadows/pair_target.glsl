// Where the rays of a pair go.

#include "lights/kinds.glsl"
#include "lights/kinds/group.glsl"
#include "lights/light_fetch.glsl"
#include "shadows/coverage.glsl"
#include "shadows/packet.glsl"

Target target_of(Pair pair) {
    if (pair.light == NO_LIGHT_INDEX) {
        return round_target(vec4(0.0), false, 0.0);
    }
    if (GROUPS_CAST_SHADOWS && pair.light >= IS_GROUP) {
        return group_target(fetch_group(pair.light - IS_GROUP), frame.eye);
    }
    Light light = fetch_directional(pair.light);
    return light_target(kind_at(pair.light, light, frame.directional_count), light, frame.eye);
}

// Of a single light, on a white surface that faces it.
float brightness_of(Pair pair, vec3 origin) {
    Light light = fetch_directional(pair.light);
    uint kind = kind_at(pair.light, light, frame.directional_count);
    return brightness_of(evaluate_light(kind, light, frame.eye + origin, vec3(0.0)), light_target(kind, light, frame.eye), 1.0);
}

// Where one ray has to do for each receiver.
Target point_target_of(Pair pair, Packet packet) {
    return any_point_of(target_of(pair), packet.center, pair.light);
}
