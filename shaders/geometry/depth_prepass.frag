#version 460
#pragma vertex geometry/geometry.vert
#pragma choice notes SURFACES_ONLY RAY_ORIGINS CENTER_DEPTHS
// Notes where each sample will be shaded and which way it faces, and for shadows where its rays start.

#include "surface/fragment.glsl"
#include "geometry/surface_record.glsl"
#include "shadows/origin.glsl"
#include "shadows/start_record.glsl"

layout(location = 0) out vec2 surface;
#ifdef RAY_ORIGINS
layout(location = 1) out vec4 origin;
layout(location = 2) out vec4 facet;
#endif
#ifdef CENTER_DEPTHS
layout(location = 1) out float center_depth;  // see in_view.glsl
#endif

void main() {
    Fragment fragment = this_fragment();
    if (is_absent()) {
        discard;
    }
    float depth = max(fragment.depth, 1e-30);
    if (IS_TRANSPARENT) {
        surface = pack_depth_span(depth);
    } else {
        // Reading a normal map here would cost more than the lights that it could rule out.
        surface = vec2(depth, HAS_MAP(NORMAL_MAP) ? ANY_NORMAL : pack_normal(mapped_normal(interpolated_at(fragment), false, vec3(0.0), 0.0)));
    }
#ifdef RAY_ORIGINS
    RayStart start = ray_start(fragment, vec3(0.0));
    origin = vec4(start.origin, depth);
    facet = pack_facet(start);
#endif
#ifdef CENTER_DEPTHS
    center_depth = depth_of(pixel_position);
#endif
}
