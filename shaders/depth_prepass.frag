#version 460
// Notes where each sample will be shaded, and which way it faces.

#include "features.glsl"
#include "surface.glsl"
#include "surface_record.glsl"

layout(location = 0) out vec2 surface;

void main() {
    if (IS_CUT_OUT && surface_tint().a < material.alpha_cutoff) {
        discard;
    }
    float depth = max(view_depth, 1e-30);
    if (IS_TRANSPARENT) {
        // Blending keeps the largest of each, and so the farthest and the nearest depth.
        surface = vec2(depth, 1.0 / depth);
    } else {
        // Reading a normal map here would cost more than the lights that it could rule out.
        surface = vec2(depth, HAS_NORMAL_MAP ? ANY_NORMAL : pack_normal(surface_normal()));
    }
}
