// Where a light's shadow rays go.

#include "features.glsl"

struct Target {
    vec4 place;  // of its centre: a position relative to the eye with w = 1, or a direction with w = 0
    bool casts_shadows;
    float radius;  // of a ball; of a disc in the sky, the tangent of its angular radius
    vec3 across;   // half the width and half the height of a flat shape
    vec3 up;
    bool is_rectangle;
};

Target round_target(vec4 place, bool casts_shadows, float radius) {
    return Target(place, casts_shadows, HAS_SIZES ? radius : 0.0, vec3(0.0), vec3(0.0), false);
}

bool has_size(Target target) {
    return HAS_SIZES && (target.radius > 0.0 || target.across != vec3(0.0));
}

// No point of it has more of `normal` than its centre and this.
float support(Target target, vec3 normal) {
    return target.radius * length(normal) + abs(dot(normal, target.across)) + abs(dot(normal, target.up));
}

// Half the size of the box around it.
vec3 extent_of(Target target) {
    return target.radius + abs(target.across) + abs(target.up);
}
