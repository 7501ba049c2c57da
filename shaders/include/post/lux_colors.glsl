// The false colours of the illuminance view, which its legend shows too.

const int LUX_STOPS = 8;
struct LuxScale {
    vec4 stops[LUX_STOPS];  // pixel values, each with its lux, which is ten times that of the one before
};
uniform LuxBlock { LuxScale lux_scale; };

// `decades` are counted from the first stop.
vec3 lux_color(float decades) {
    float place = clamp(decades, 0.0, float(LUX_STOPS - 1));
    int below = min(int(place), LUX_STOPS - 2);
    return mix(lux_scale.stops[below].rgb, lux_scale.stops[below + 1].rgb, place - float(below));
}
