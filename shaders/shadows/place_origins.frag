#version 460
#pragma vertex geometry/geometry.vert
// Notes where each sample's shadow rays start. Without MSAA, the depth pre-pass does that.

#include "shadows/in_view.glsl"
#include "shadows/origin.glsl"

layout(location = 0) out vec4 origin;

void main() {
    Fragment fragment = this_fragment();
    if (is_absent()) {
        discard;
    }
    origin = vec4(ray_origin(fragment, shift_into_view(fragment)), max(fragment.depth, 1e-30));
}
