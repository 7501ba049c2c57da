// What arrives at a surface from one light, or from one group. It is all that a BSDF knows of lights.

struct Incident {
    vec3 color;
    vec3 ambient;
    float fade;
    vec3 to_light;
    float inverse_distance;  // which makes `to_light` L
    float n_dot_l;           // not below 0
    float in_front;          // 1 where that is above 0
    float steepness;         // the power of the distance by which its attenuation falls
    float radiance;          // stands for `fade` in an integral over the solid angle of a light with a size
    float variance;          // of the directions to a small light, along one axis
};

Incident incident_on(vec3 normal, vec3 color, vec3 ambient, float fade, vec3 to_light, float inverse_distance) {
    float n_dot_l = dot(normal, to_light) * inverse_distance;
    return Incident(color, ambient, fade, to_light, inverse_distance, max(n_dot_l, 0.0), float(n_dot_l > 0.0), 0.0, 0.0, 0.0);
}
