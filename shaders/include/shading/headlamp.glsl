// A plain spot at the camera; see headlamp.rs.

#include "camera.glsl"
#include "shading/light_loop.glsl"

void receive_headlamp(inout Received sum, Bsdf bsdf, Surface surface) {
    if (HAS_HEADLAMP && frame.headlamp_color.w > 0.0 && batch.share.x == 0.0) {
        vec3 beam = from_camera(surface.position);
        float inverse_distance = inversesqrt(dot(beam, beam) + 1e-30);
        float cone = cone_at(depth_of(beam) * inverse_distance, frame.headlamp_cone.x, frame.headlamp_cone.y);
        receive(sum, bsdf, incident_on(surface.normal, frame.headlamp_color.rgb, vec3(0.0), cone, -beam, inverse_distance), true, 0.0);
    }
}
