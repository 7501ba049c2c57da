// Where a shadow ray goes: a position relative to the eye with w = 1, or a direction with w = 0.

struct Target {
    vec4 place;
    bool casts_shadows;
};
