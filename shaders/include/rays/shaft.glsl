// A shaft holds the segments from all points of a box to one light, of any size. A single ray is a shaft with no width.

struct Shaft {
    vec3 center;  // of the box, relative to the eye
    vec3 half_size;
    vec4 light;  // as in `Target`, but relative to the centre
    vec3 mirror;  // turns each axis towards the light
    vec3 inverse_front_speed;
    vec3 inverse_back_speed;
    bvec3 spreads;  // its back moves backwards
    float end;  // in units of the way to the light
};

// `extent` is half the size of the box around a light that `may_spread` it.
Shaft shaft_of(vec3 center, vec3 half_size, vec4 light, vec3 extent, bool may_spread) {
    vec3 way = light.xyz - light.w * center;
    // On its way the box takes the light's size, so its back and its front move at different speeds.
    vec3 shrinking = light.w * half_size - extent;
    vec3 back_speed = abs(way) + shrinking;
    bvec3 spreads = may_spread ? lessThan(back_speed, vec3(0.0)) : bvec3(false);
    vec3 rounding = 4e-7 * (abs(center) + light.w * abs(way));
    return Shaft(
        center, half_size + rounding, vec4(way, light.w), mix(vec3(1.0), vec3(-1.0), lessThan(way, vec3(0.0))),
        1.0 / max(abs(way) - shrinking, 1e-24), 1.000001 / (back_speed + mix(vec3(1e-24), vec3(-1e-24), spreads)), spreads,
        light.w > 0.0 ? 1.0 : 3e38);
}

Shaft shaft_of(vec3 center, vec3 half_size, vec4 light) {
    return shaft_of(center, half_size, light, vec3(0.0), false);
}

// The slab test, for the moving box against one that stands at `offset` from its start.
bool touches(Shaft shaft, vec3 offset, vec3 half_size) {
    vec3 ahead = offset * shaft.mirror;
    vec3 reach = half_size + shaft.half_size;
    vec3 enters = (ahead - reach) * shaft.inverse_front_speed;
    vec3 leaves = (ahead + reach) * shaft.inverse_back_speed;
    enters = mix(enters, max(enters, leaves), shaft.spreads);
    leaves = mix(leaves, vec3(3e38), shaft.spreads);
    return max(max(enters.x, enters.y), max(enters.z, 0.0)) <= min(min(leaves.x, leaves.y), min(leaves.z, shaft.end));
}
