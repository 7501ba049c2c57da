// Where the rays of a pair go.

#include "lights/kinds.glsl"
#include "lights/kinds/group.glsl"
#include "lights/light_fetch.glsl"
#include "shadows/packet.glsl"

Target target_of(Pair pair) {
    if (pair.light == NO_LIGHT_INDEX) {
        return Target(vec4(0.0), false);
    }
    if (GROUPS_CAST_SHADOWS && pair.light >= IS_GROUP) {
        return sample_group(fetch_group(pair.light - IS_GROUP), frame.eye);
    }
    Light light = fetch_directional(pair.light);
    uint kind = HAS_DIRECTIONAL && pair.light < frame.directional_count ? DIRECTIONAL_LIGHT : local_kind(light);
    return sample_light(kind, light, frame.eye, LIGHT_CENTER);
}
