// What both lit passes do with a fragment. Each defines `receive_lights`, which calls `take` for each.

#include "batch.glsl"
#include "camera.glsl"
#include "display.glsl"
#include "equation/group_shading.glsl"
#include "geometry/finish.glsl"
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

void take_headlamp() {
    vec3 beam = from_camera(relative_position);
    float inverse_distance = inversesqrt(dot(beam, beam) + 1e-30);
    float is_on = OUTPUT == OUTPUT_DISPLAY || batch.index == 0 ? frame.headlamp_color.w : 0.0;
    float fade = is_on * cone_at(depth_of(beam) * inverse_distance, frame.headlamp_cone.x, frame.headlamp_cone.y);
    Light light = Light(frame.eye, 0.0, frame.headlamp_color.rgb, 0.0, frame.forward, 0.0, vec3(0.0), 0, vec3(0.0), 0);
    receive(received, reflector, incoming(light, fade, -beam, inverse_distance, normal), true);
    light_counts.x += is_on;
}

// With MSAA lavapipe runs a shader for hidden fragments too, as helpers, whose results are thrown away.
bool needs_lights() {
    return !gl_HelperInvocation;
}

// Returns whether it got through all of them. `shares` are the material's, and `color` is what it has with no light.
bool receive_lights(Terms shares, vec3 color);

void main() {
    // Textures are sampled before any fragment is discarded, while derivatives are still defined.
    vec4 tint = surface_tint();
    normal = surface_normal();
    vec3 specular_tint = SAMPLE(specular_map, SPECULAR_MAP).rgb;
    vec3 emissive = surface_emissive();
    Finish finish = surface_finish(tint.rgb);
    float bend = length(fwidth(normal));
    find_surface();
    if (is_absent()) {
        discard;
    }
    if (OUTPUT == OUTPUT_NORMALS) {
        result = vec4(0.5 * normal + 0.5, 1.0);
        return;
    }

    vec3 to_eye = -view_direction(relative_position);
    Fates fates = fates_of(finish, to_eye, normal);
    float coverage = IS_TRANSPARENT && !IS_ALPHA_MASKED ? tint.a : 1.0;
    if (TINTS_BEHIND) {
        vec3 through = mix(vec3(1.0), let_through(finish, fates), coverage);
        result = vec4(through, 1.0 - dot(through, vec3(1.0 / 3.0)));
        return;
    }

    Terms tints = Terms(tint.rgb, tint.rgb, specular_tint);
    if (IS_PHYSICAL && IS_LIT) {
        float scattered = (1.0 - finish.metallic) * (1.0 - finish.transmission);
        vec3 ambient_tint = IS_SPECULAR_GLOSS ? as_base_color(finish) : tint.rgb;
        tints = Terms(ambient_tint * (finish.occlusion * (finish.metallic + scattered)), tint.rgb * (fates.to_base * scattered), vec3(1.0));
        emissive *= 1.0 - fates.coat;
    }
    Terms shares = Terms(material.ambient * tints.ambient, material.diffuse * tints.diffuse, material.specular * tints.specular);
    vec3 color = emissive + material.base * tints.ambient;
    if (HAS_ENVIRONMENT && IS_LIT) {
        color += IS_PHYSICAL ? reflected(from_environment(finish, fates, to_eye, normal, bend), shares) : shares.ambient * mean_around(normal);
    }
    color = OUTPUT == OUTPUT_DISPLAY || batch.index == 0 ? color : vec3(0.0);

    bool is_whole = true;
    if (IS_LIT) {
        position = frame.eye + relative_position;
        reflector = Reflector(Phong(reflect(-to_eye, normal), material.shininess), physical_of(finish, to_eye, normal, fates.to_base));
        if (HAS_HEADLAMP) {
            take_headlamp();
        }
        is_whole = receive_lights(shares, color);
        color += reflected(received, shares);
    }

    if (OUTPUT == OUTPUT_DISPLAY) {
        result = vec4(display(min(color, BRIGHTEST)), 1.0);
    } else if (OUTPUT == OUTPUT_RADIANCE) {
        result = vec4(min(color * batch.scale, BRIGHTEST), IS_GLASS ? 0.0 : 1.0) * coverage;
    } else if (OUTPUT == OUTPUT_LIGHT_COUNTS) {
        result = batch.scale * vec4(light_counts.x, 1.0, 0.0, light_counts.y);
    } else {
        result = batch.scale * vec4(shadow_counts.x, 1.0, shadow_counts.y, 0.0);
    }
    result.g = is_whole ? result.g : TRUNCATED;
}
