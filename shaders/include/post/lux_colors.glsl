// The false colours of the illuminance view, which its legend shows too.

const int LUX_STOPS = 8;
struct LuxScale {
    vec4 stops[LUX_STOPS];  // pixel values, each with its lux, which is ten times that of the one before
    vec4 steps;  // up to each of two places in a decade, a colour is dimmed by the factor after it
};
uniform LuxBlock { LuxScale lux_scale; };

// `decades` are counted from the first stop.
vec3 lux_color(float decades) {
    float place = clamp(decades, 0.0, float(LUX_STOPS - 1) - 1e-4);
    float along = fract(place);
    float factor = along < lux_scale.steps.x ? lux_scale.steps.y : along < lux_scale.steps.z ? lux_scale.steps.w : 1.0;
    return factor * mix(lux_scale.stops[int(place)].rgb, lux_scale.stops[int(place) + 1].rgb, along);
}
