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

float highlight(float r_dot_v, float shininess) {
    // pow(0, y) is undefined for y = 0, where the equation wants 1.
    return r_dot_v > 0.0 ? pow(r_dot_v, shininess) : float(shininess == 0.0);
}

float attenuation_at(vec3 terms, float distance_squared, float inverse_distance) {
    if (!HAS_ATTENUATION) {
        return min(inverse_distance * inverse_distance, 1e4);
    }
    return 1.0 / max(dot(terms, vec3(1.0, distance_squared * inverse_distance, distance_squared)), 1e-4);
}

void receive(inout Received sum, Surface surface, Light light, float fade, float n_dot_l, float r_dot_v) {
    float facing_fade = n_dot_l > 0.0 ? fade : 0.0;
    sum.diffuse += light.color * (facing_fade * n_dot_l);
    if (HAS_HIGHLIGHTS) {
        sum.specular += light.color * (facing_fade * highlight(r_dot_v, surface.shininess));
    }
    if (HAS_LIGHT_AMBIENT) {
        sum.ambient += light.ambient * fade;
    }
    sum.evaluated += 1.0;
    sum.reaching += float(fade > 0.0);
}

void receive_directional(inout Received sum, Surface surface, Light light) {
    receive(sum, surface, light, 1.0, -dot(surface.normal, light.direction), -dot(surface.mirrored_view, light.direction));
}

// A point or spot light.
void receive_local(inout Received sum, Surface surface, Light light) {
    vec3 to_light = light.position - surface.position;
    float distance_squared = dot(to_light, to_light) + 1e-30;
    float inverse_distance = inversesqrt(distance_squared);

    float reach = distance_squared * light.inverse_range_squared;
    float window = max(1.0 - reach * reach, 0.0);
    float fade = window * window * attenuation_at(light.attenuation, distance_squared, inverse_distance);
    if (HAS_SPOTS) {
        float cos_theta = -dot(light.direction, to_light) * inverse_distance;
        fade *= clamp((cos_theta - light.cos_outer) * light.cone_sharpness, 0.0, 1.0);
    }
    float n_dot_l = dot(surface.normal, to_light) * inverse_distance;
    receive(sum, surface, light, fade, n_dot_l, dot(surface.mirrored_view, to_light) * inverse_distance);
}
