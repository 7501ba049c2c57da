// Either shading model. The loops over lights know nothing of it but `receive`.

#include "equation/phong.glsl"
#include "equation/physical.glsl"

struct Reflector {
    Phong phong;
    Physical physical;
};

// One colour for each term: the light that arrives for it, or the material's share of that.
struct Terms {
    vec3 ambient;
    vec3 diffuse;
    vec3 specular;
};

const Terms NO_LIGHT = Terms(vec3(0.0), vec3(0.0), vec3(0.0));

void receive(inout Terms sum, Reflector reflector, Incoming light, bool is_seen) {
    vec4 weights = IS_PHYSICAL ? physical_weights(reflector.physical, light) : phong_weights(reflector.phong, light).yyyx;
    weights *= is_seen ? light.fade : 0.0;
    sum.diffuse += light.color * weights.w;
    if (HAS_HIGHLIGHTS) {
        sum.specular += light.color * weights.rgb;
    }
    if (HAS_LIGHT_AMBIENT) {
        sum.ambient += light.ambient * light.fade;
    }
}

vec3 reflected(Terms sum, Terms material) {
    return material.diffuse * sum.diffuse + (HAS_HIGHLIGHTS ? material.specular * sum.specular : vec3(0.0))
        + (HAS_LIGHT_AMBIENT ? material.ambient * sum.ambient : vec3(0.0));
}
