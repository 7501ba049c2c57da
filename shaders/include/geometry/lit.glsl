// What both lit passes do with a fragment. Each defines `receive_lights`, which calls `take` for each.

#include "batch.glsl"
#include "camera.glsl"
#include "display.glsl"
#include "equation/group_shading.glsl"
#include "equation/phong.glsl"
#include "geometry/surface.glsl"
#include "lights/light_fetch.glsl"

layout(location = 0) out vec4 result;

// The point that is being lit, and what it has received so far.
vec3 position;
vec3 normal;
Reflector reflector;
Terms received = NO_LIGHT;
vec2 light_counts = vec2(0.0);   // evaluated, and reaching
vec2 shadow_counts = vec2(0.0);  // rays, and triangle tests

void take(Incoming light, bool is_seen, float light_count) {
    receive(received, reflector, light, is_seen);
    light_counts += vec2(1.0, light.fade > 0.0 ? light_count : 0.0);
}

// Returns whether it got through all of them.
bool receive_lights();

void main() {
    // Textures are sampled before any fragment is discarded, while derivatives are still defined.
    vec4 tint = surface_tint();
    normal = surface_normal();
    Terms shares = Terms(material.ambient * tint.rgb, material.diffuse * tint.rgb, surface_specular());
    vec3 unlit = surface_emissive() + material.base * tint.rgb;
    find_surface();
    if (IS_CUT_OUT && tint.a < material.alpha_cutoff) {
        discard;
    }
    if (OUTPUT == OUTPUT_NORMALS) {
        result = vec4(0.5 * normal + 0.5, 1.0);
        return;
    }

    vec3 color = OUTPUT == OUTPUT_DISPLAY || batch.index == 0 ? unlit : vec3(0.0);
    bool is_whole = true;
    if (IS_LIT) {
        position = frame.eye + relative_position;
        reflector = reflector_of(view_direction(relative_position), normal, material.shininess);
        is_whole = receive_lights();
        color += reflected(received, shares);
    }

    // Far beyond white, and within a 16-bit float.
    const float BRIGHTEST = 6e4;
    if (OUTPUT == OUTPUT_DISPLAY) {
        result = vec4(display(min(color, BRIGHTEST)), 1.0);
    } else if (OUTPUT == OUTPUT_RADIANCE) {
        result = vec4(min(color * batch.scale, BRIGHTEST), 1.0) * (IS_TRANSPARENT ? tint.a : 1.0);
    } else if (OUTPUT == OUTPUT_LIGHT_COUNTS) {
        result = batch.scale * vec4(light_counts.x, 1.0, 0.0, light_counts.y);
    } else {
        result = batch.scale * vec4(shadow_counts.x, 1.0, shadow_counts.y, 0.0);
    }
    result.g = is_whole ? result.g : CUT_SHORT;
}
