// How much of a light with a size a point sees, and which side of it. It multiplies the exact unshadowed light (Heitz,
// Hill and McGuire, "Combining Analytic Direct Illumination and Stochastic Shadows").

#include "frame.glsl"
#include "lights/silhouette.glsl"

struct Coverage {
    float share;  // of what a matte surface would get
    vec2 moment;  // the covariance of being seen with the place on the silhouette
};

const Coverage ALL_SEEN = Coverage(1.0, vec2(0.0));

// Weights, and weights times places.
struct CoverageSum {
    vec3 all;
    vec3 seen;
};

Coverage coverage_from(CoverageSum sum) {
    float scale = sum.all.x > 0.0 ? 1.0 / sum.all.x : 0.0;
    float share = min(sum.seen.x * scale, 1.0);
    return Coverage(share, (sum.seen.yz - share * sum.all.yz) * scale);
}

// 14 bits, and 9 for each moment.
uint pack_coverage(Coverage it) {
    uvec2 moment = uvec2(clamp(it.moment * 700.0, -255.0, 255.0) + 256.5);
    return uint(it.share * 16383.0 + 0.5) << 18 | moment.y << 9 | moment.x;
}

Coverage unpack_coverage(uint bits) {
    return Coverage(float(int(bits >> 18)) * (1.0 / 16383.0), (vec2(uvec2(bits, bits >> 9) & 511) - 256.0) * (1.0 / 700.0));
}

// The share that a highlight sees, which gathers its light within `width` of `place`, where a matte surface does
// around `middle`. A wide one goes by the slope of the coverage. A narrow one goes by the straight edge that would give
// this coverage, as far as any would.
float share_around(Coverage it, Silhouette silhouette, vec2 place, vec2 middle, float width) {
    float by_slope = clamp(it.share + dot(it.moment, place - middle) / place_variance(silhouette), 0.0, 1.0);
    float hidden = 1.0 - 2.0 * it.share;
    float edge = hidden * (0.785 + 0.215 * hidden * hidden * hidden * hidden);
    float half_chord = sqrt(max(1.0 - edge * edge, 0.0));
    float moment = length(it.moment) + 1e-9;
    float likeness = min(moment / (0.212 * half_chord * half_chord * half_chord + 0.004), 1.0);
    float by_edge = smoothstep(-1.0, 1.0, (dot(it.moment, place) / moment - edge) / (1.5 * width + 0.1));
    return mix(by_slope, mix(it.share, by_edge, likeness), max(1.0 - width, 0.0));
}

// Shifts a lattice of samples so that neighbouring pixels, later passes and other lights fill each other's gaps:
// Roberts's R2 sequence, and Jimenez's interleaved gradient noise.
vec2 jitter_at(uvec2 pixel, uint light) {
    vec2 place = vec2(pixel & 1023);
    vec2 noise = vec2(dot(place, vec2(0.7548777, 0.5698403)), 52.982919 * fract(dot(place, vec2(0.06711056, 0.00583715))));
    return fract(noise + float((frame.sample_index + 37 * light) & 4095) * vec2(0.5698403, 0.7548777));
}

// One point stands for a light among many. It is drawn by the light's `number`, so that their errors cancel.
Target any_point_of(Target target, vec3 origin, uint number) {
    if (!HAS_SIZES) {
        return target;
    }
    Silhouette it = silhouette_of(target, origin);
    return point_of(target, origin, way_to(it, sample_place(it, jitter_at(uvec2(0), number))));
}

// As many of `most` as keep the noise of a light this bright out of sight. A display's levels go as a root.
uint rays_for(float brightness, uint most) {
    return MEASURES_LUX ? most : uint(float(most) * clamp(2.0 * sqrt(brightness * frame.exposure), 0.06, 1.0) + 0.99);
}
