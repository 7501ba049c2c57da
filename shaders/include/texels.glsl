// Filtering a texture by hand, at full resolution. `sampling` is `Sampling::bits` on the host.

SHARED uint WRAP_REPEAT = 0;
SHARED uint WRAP_MIRROR = 1;
SHARED uint WRAP_CLAMP = 2;
SHARED uint FILTER_NEAREST = 16;

// The four texels around a point: the first and the last, and the weights of the last.
struct Footprint {
    uvec2 first;
    uvec2 last;
    vec2 weights;
};

uvec2 wrapped(vec2 at, uvec2 pixels, uint sampling) {
    vec2 size = vec2(pixels);
    uvec2 wrap = uvec2(sampling, sampling >> 2) & 3;
    vec2 period = size * mix(vec2(1.0), vec2(2.0), equal(wrap, uvec2(WRAP_MIRROR)));
    vec2 repeated = at - period * floor((at + 0.5) / period);
    repeated = mix(min(repeated, 2.0 * size - 1.0 - repeated), at, equal(wrap, uvec2(WRAP_CLAMP)));
    return min(uvec2(max(repeated, 0.0)), pixels - 1);
}

Footprint footprint_at(vec2 uv, uvec2 size, uint sampling) {
    vec2 at = uv * vec2(size);
    at = (sampling & FILTER_NEAREST) != 0 ? floor(at) : at - 0.5;
    vec2 corner = floor(at);
    return Footprint(wrapped(corner, size, sampling), wrapped(corner + 1.0, size, sampling), at - corner);
}

// `READ(x, y)` gives one value of a texel.
#define FILTERED(READ, it)                                                         \
    mix(mix(READ(it.first.x, it.first.y), READ(it.last.x, it.first.y), it.weights.x), \
        mix(READ(it.first.x, it.last.y), READ(it.last.x, it.last.y), it.weights.x), it.weights.y)
