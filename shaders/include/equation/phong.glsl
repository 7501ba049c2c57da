// The Phong model; see docs/lighting.md. The loops over lights know nothing of it but `receive`.

#include "equation/fade.glsl"

// What the model needs of a point while its lights are added up.
struct Reflector {
    vec3 mirrored_view;  // V reflected about N, so that R.V is one dot product with L
    float shininess;
};

// One colour for each term: the light that arrives for it, or the material's share of that.
struct Terms {
    vec3 ambient;
    vec3 diffuse;
    vec3 specular;
};

const Terms NO_LIGHT = Terms(vec3(0.0), vec3(0.0), vec3(0.0));

Reflector reflector_of(vec3 view_direction, vec3 normal, float shininess) {
    return Reflector(reflect(view_direction, normal), shininess);
}

float highlight(Reflector reflector, Incoming light) {
    float r_dot_v = dot(reflector.mirrored_view, light.to_light) * light.inverse_distance;
    // pow(0, y) is undefined for y = 0, where the equation wants 1.
    return r_dot_v > 0.0 ? pow(r_dot_v, reflector.shininess) : float(reflector.shininess == 0.0);
}

// The highlight where L and the mirrored view are a `chord` apart, closely enough to bound a group's error.
float rough_highlight(float chord, float shininess) {
    return exp(-0.5 * chord * chord * shininess);
}

void receive(inout Terms sum, Reflector reflector, Incoming light, bool is_seen) {
    float direct = is_seen ? light.fade : 0.0;
    sum.diffuse += light.color * (direct * light.facing);
    if (HAS_HIGHLIGHTS) {
        sum.specular += light.color * (direct * light.in_front * highlight(reflector, light));
    }
    if (HAS_LIGHT_AMBIENT) {
        sum.ambient += light.ambient * light.fade;
    }
}

vec3 reflected(Terms sum, Terms material) {
    return material.diffuse * sum.diffuse + (HAS_HIGHLIGHTS ? material.specular * sum.specular : vec3(0.0))
        + (HAS_LIGHT_AMBIENT ? material.ambient * sum.ambient : vec3(0.0));
}
