#version 460
#pragma vertex geometry/geometry.vert
// What a transparent surface lets through of the lamp behind it.

#include "bsdf/bsdf.glsl"
#include "surface/fragment.glsl"

layout(location = 0) out vec4 through;

void main() {
    Surface surface = surface_of(this_fragment());
    vec3 passed = IS_GLASS ? transmittance(bsdf_of(surface), surface) : vec3(0.0);
    if (is_absent()) {
        discard;
    }
    through = vec4(mix(vec3(1.0), passed, IS_ALPHA_MASKED ? 1.0 : surface.opacity), 1.0);
}
