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

// What the light's colour is multiplied by for the specular term, and in w for the diffuse one.
vec4 weights_of(Reflector reflector, Incoming light, bool is_seen) {
    vec4 weights = IS_PHYSICAL ? physical_weights(reflector.physical, light) : phong_weights(reflector.phong, light).yyyx;
    return weights * (is_seen ? light.fade : 0.0);
}

void receive(inout Terms sum, Reflector reflector, Incoming light, bool is_seen) {
    vec4 weights = weights_of(reflector, light, is_seen);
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

// The same material, seen and facing another way. It has no clear coat.
Reflector moved(Reflector reflector, vec3 to_eye, vec3 normal) {
    reflector.phong.mirrored_view = reflect(-to_eye, normal);
    reflector.physical.base = lobe_with(to_eye, normal, reflector.physical.base.alpha_squared);
    return reflector;
}

// About how fast a highlight changes, over its own height, as L or the mirrored view turns.
float sharpness_of(Reflector reflector) {
    Lobe lobe = reflector.physical.base;
    return IS_PHYSICAL ? (1.0 + 0.5 * inversesqrt(lobe.alpha_squared)) / max(lobe.n_dot_v, 0.05) : 0.8 * sqrt(reflector.phong.shininess);
}
