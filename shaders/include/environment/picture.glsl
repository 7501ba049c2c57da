// The environment's equirectangular picture, at its full size and with mip levels. It is cut into `tiles` across and
// down, which are the layers. Values are as stored; see scales.rs.

#include "environment/equirect.glsl"

uniform sampler2DArray environment_picture;

// Keeps a pixel on a pole within lavapipe's limit on loops.
const vec2 MOST_TAPS = vec2(2048.0, 8.0);

vec3 picture_tap(vec2 tiles, vec2 uv, int level) {
    vec2 at = vec2(fract(uv.x), clamp(uv.y, 0.0, 1.0)) * tiles;
    vec2 tile = min(floor(at), tiles - 1.0);
    return textureLod(environment_picture, vec3(at - tile, tile.x + tiles.x * tile.y), float(level)).rgb;
}

// The mean over a footprint of `extent` radians, east to west and north to south, around a unit vector in the
// environment's axes. Anisotropic filtering by hand: near a pole a footprint is hundreds of times as many texels wide
// as high, where a sampler stops at 16 and blurs the rest. A footprint of one texel or less is one bilinear tap.
vec3 picture_towards(vec2 tiles, vec3 direction, vec2 extent) {
    vec2 span = min(extent / vec2(2.0 * PI * length(direction.xz) + 1e-20, PI), 1.0);
    ivec2 tile_size = textureSize(environment_picture, 0).xy;
    // The coarsest level whose texels fit in the footprint.
    vec2 texels = span * vec2(tile_size) * tiles;
    int level = findMSB(clamp(int(min(texels.x, texels.y)), 1, max(tile_size.x, tile_size.y)));
    vec2 size = vec2(max(tile_size >> level, 1)) * tiles;
    vec2 taps = clamp(ceil(span * size - 0.25), vec2(1.0), MOST_TAPS);
    // The outermost taps lie half a texel within the footprint.
    vec2 stride = max(span - 1.0 / size, 0.0) / max(taps - 1.0, 1.0);
    vec2 first = equirect_uv(direction) - 0.5 * (taps - 1.0) * stride;
    vec3 sum = vec3(0.0);
    vec2 tap = vec2(0.0);
    do {
        // Lavapipe 22 goes on adding for a thread that has left this loop, while its neighbours have not.
        sum += float(tap.y < taps.y) * picture_tap(tiles, first + tap * stride, level);
        tap = tap.x + 1.0 < taps.x ? vec2(tap.x + 1.0, tap.y) : vec2(0.0, tap.y + 1.0);
    } while (tap.y < taps.y);
    return sum / (taps.x * taps.y);
}
