// The light equation; see docs/lighting.md.

struct Surface {
    vec3 position;
    vec3 normal;
    vec3 mirrored_view;  // V reflected about N, so that R.V is one dot product with L
    float shininess;
};

// The light that arrives, kept apart by the material colour that it will be multiplied by.
struct Received {
    vec3 ambient;
    vec3 diffuse;
    vec3 specular;
    float evaluated;
    float reaching;
};

const Received NOTHING_RECEIVED = Received(vec3(0.0), vec3(0.0), vec3(0.0), 0.0, 0.0);

float highlight(float r_dot_v, float shininess) {
    // pow(0, y) is undefined for y = 0, where the equation wants 1.
    return r_dot_v > 0.0 ? pow(r_dot_v, shininess) : float(shininess == 0.0);
}

// `facing` is max(N.L, 0), and `in_front` is 1 where that is above 0.
void receive(inout Received sum, Surface surface, vec3 color, vec3 ambient, float fade, float facing, float in_front, float r_dot_v) {
    sum.diffuse += color * (fade * facing);
    if (HAS_HIGHLIGHTS) {
        sum.specular += color * (fade * in_front * highlight(r_dot_v, surface.shininess));
    }
    if (HAS_LIGHT_AMBIENT) {
        sum.ambient += ambient * fade;
    }
    sum.evaluated += 1.0;
}

void receive_light(inout Received sum, Surface surface, Light light, float fade, vec3 to_light, float inverse_distance) {
    float n_dot_l = dot(surface.normal, to_light) * inverse_distance;
    float r_dot_v = dot(surface.mirrored_view, to_light) * inverse_distance;
    receive(sum, surface, light.color, light.ambient, fade, max(n_dot_l, 0.0), float(n_dot_l > 0.0), r_dot_v);
    sum.reaching += float(fade > 0.0);
}

void receive_directional(inout Received sum, Surface surface, Light light) {
    receive_light(sum, surface, light, 1.0, -light.direction, 1.0);
}

// A point or spot light.
void receive_local(inout Received sum, Surface surface, Light light) {
    vec3 to_light = light.position - surface.position;
    float distance_squared = dot(to_light, to_light) + 1e-30;
    float inverse_distance = inversesqrt(distance_squared);

    float reach = distance_squared * light.inverse_range_squared;
    float window = max(1.0 - reach * reach, 0.0);
    float fade = window * window * attenuation_at(vec4(light.attenuation, SMALLEST_DIVISOR), distance_squared, inverse_distance);
    if (HAS_SPOTS) {
        float cos_theta = -dot(light.direction, to_light) * inverse_distance;
        fade *= clamp((cos_theta - light.cos_outer) * light.cone_sharpness, 0.0, 1.0);
    }
    receive_light(sum, surface, light, fade, to_light, inverse_distance);
}
