#version 460
// Takes from each packet's list the lights that none of its receivers sees, so that they are not shaded.

#include "dispatch.glsl"
#include "lights/light_fetch.glsl"
#include "shadows/packet.glsl"

NO_PUSH_CONSTANTS;
buffer PairLists { PairList pair_lists[]; };
buffer TracedPairs { Pair traced_pairs[]; };
buffer Penumbrae { Penumbra penumbrae[]; };

// Directional lights are found by their place in the list, and an ambient term is never shadowed.
bool is_needed(Pair pair) {
    bool has_ambient = HAS_LIGHT_AMBIENT && (pair.light >= IS_GROUP || fetch_light(pair.light).ambient != vec3(0.0));
    return pair.blocked != uvec2(~0u) || pair.light < frame.directional_count || has_ambient;
}

void main() {
    if (is_idle) {
        return;
    }
    PairList list = pair_lists[thread];
    uint next = list.first;
    uint first_group = list.first;
    for (uint i = list.first; i < list.end; i++) {
        Pair pair = traced_pairs[i];
        traced_pairs[next] = pair;
        if (HAS_SIZES) {
            penumbrae[next].receivers = penumbrae[i].receivers;
            penumbrae[next].first = penumbrae[i].first;
        }
        next += uint(is_needed(pair));
        first_group = i < list.first_group ? next : first_group;
    }
    pair_lists[thread] = PairList(list.first, first_group, next, list.split);
}
