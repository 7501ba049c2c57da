// Where a light's shadow rays go: a position relative to the eye with w = 1, or a direction with w = 0.

#include "frame.glsl"
#include "lights/light.glsl"
#include "lights/light_group.glsl"

struct Target {
    vec4 place;
    bool casts_shadows;
};

Target target_of(Light light, bool is_directional) {
    vec4 place = is_directional ? vec4(-light.direction, 0.0) : vec4(light.position - frame.eye, 1.0);
    return Target(place, (light.source & CASTS_NO_SHADOWS) == 0 && light.color != vec3(0.0));
}

Target target_of(LightGroup group) {
    return Target(vec4(group.representative - frame.eye, 1.0), GROUPS_CAST_SHADOWS && group.representative_casts > 0.0);
}
