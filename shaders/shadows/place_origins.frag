#version 460
#pragma vertex geometry/geometry.vert
// Notes where each sample's shadow rays start. Without MSAA, the depth pre-pass does that.

#include "shadows/in_view.glsl"
#include "shadows/origin.glsl"
#include "shadows/start_record.glsl"

layout(location = 0) out vec4 origin;
layout(location = 1) out vec4 facet;

void main() {
    Fragment fragment = this_fragment();
    if (is_absent()) {
        discard;
    }
    RayStart start = ray_start(fragment, shift_into_view(fragment));
    origin = vec4(start.origin, max(fragment.depth, 1e-30));
    facet = pack_facet(start);
}
