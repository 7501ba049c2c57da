// Where the rays of a pair go.

#include "lights/light_fetch.glsl"
#include "shadows/packet.glsl"
#include "shadows/target.glsl"

Target target_of(Pair pair) {
    if (pair.light == NO_LIGHT_INDEX) {
        return Target(vec4(0.0), false);
    }
#ifdef GROUPED
    if (pair.light >= IS_GROUP) {
        return target_of(fetch_group(pair.light - IS_GROUP));
    }
#endif
    return target_of(fetch_directional(pair.light), HAS_DIRECTIONAL && pair.light < frame.directional_count);
}
