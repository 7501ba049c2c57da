// What a light's photometric profile and its slide let through in each direction. One table holds them all, since not
// every device can choose among textures in a shader; `modulations.rs` lays it out.

#include "camera.glsl"
#include "features.glsl"
#include "lights/light.glsl"
#include "math.glsl"
#include "table.glsl"
#include "texels.glsl"

TABLE(uint, modulations)

// An entry is where a profile starts and its size, and then the same of a slide. A size of 0 stands for none.
SHARED uint MODULATION_WORDS = 4;
// A slide's texel holds the square roots of its channels, in 10 bits each.
SHARED float SLIDE_STEPS = 1023.0;

uvec2 size_from(uint word) {
    return uvec2(word & 0xFFFF, word >> 16);
}

float angle_of(float sine, float cosine) {
    return atan(sine, sine == 0.0 && cosine == 0.0 ? 1.0 : cosine);
}

// `way` is along `across`, `across` x `direction` and `direction`. Rows run from the axis to its opposite, and
// columns once around it; both include their ends.
float profile_towards(uint first, uvec2 size, vec3 way) {
    vec2 shares = vec2(fract(angle_of(way.y, way.x) / (2.0 * PI)), angle_of(length(way.xy), way.z) / PI);
    vec2 at = clamp(shares, 0.0, 1.0) * vec2(size - 1);
    Footprint footprint = Footprint(uvec2(at), min(uvec2(at) + 1, size - 1), fract(at));
#define PROFILE_TEXEL(column, row) uintBitsToFloat(read_modulations(first + row * size.x + column))
    return FILTERED(PROFILE_TEXEL, footprint);
}

// A flat slide cannot hold a cone of 90 degrees or more, so such a cone has a fisheye's equidistant projection.
vec2 place_on_slide(vec3 way, float cos_outer) {
    float sine = sqrt(max(1.0 - cos_outer * cos_outer, 1e-12));
    float sideways = length(way.xy);
    float on_flat = cos_outer / (sine * max(way.z, 1e-9 * sideways + 1e-20));
    float on_fisheye = angle_of(sideways, way.z) / (angle_of(sine, cos_outer) * (sideways + 1e-20));
    return 0.5 + vec2(0.5, -0.5) * way.xy * (cos_outer > 1e-4 ? on_flat : on_fisheye);
}

vec3 slide_texel(uint index) {
    vec3 roots = vec3(uvec3(read_modulations(index)) >> uvec3(0, 10, 20) & 1023) / SLIDE_STEPS;
    return roots * roots;
}

// From `first` on is where each mip level starts.
vec3 slide_level(uint first, uvec2 whole_size, uint level, vec2 uv) {
    uvec2 size = max(whole_size >> level, 1);
    uint start = read_modulations(first + level);
    vec2 at = clamp(uv * vec2(size) - 0.5, vec2(0.0), vec2(size - 1));
    Footprint footprint = Footprint(uvec2(at), min(uvec2(at) + 1, size - 1), fract(at));
#define SLIDE_TEXEL(column, row) slide_texel(start + row * size.x + column)
    return FILTERED(SLIDE_TEXEL, footprint);
}

// The mean over the `spread` of `way`: two trilinear taps along its longer axis.
vec3 slide_towards(uint first, uvec2 size, float cos_outer, vec3 way, mat2x3 spread) {
    vec2 uv = place_on_slide(way, cos_outer);
    // An eighth of each axis, so that a grazing view does not reach round behind the light.
    mat2 axes = 8.0 * mat2(place_on_slide(way + spread[0] / 8.0, cos_outer) - uv, place_on_slide(way + spread[1] / 8.0, cos_outer) - uv);
    vec2 lengths = vec2(length(axes[0] * vec2(size)), length(axes[1] * vec2(size)));
    float major = min(max(lengths.x, lengths.y), 1e9);
    float width = max(max(min(min(lengths.x, lengths.y), major), 0.5 * major), 1.0);
    vec2 apart = (lengths.x > lengths.y ? axes[0] : axes[1]) * (0.5 * max(1.0 - width / max(major, 1.0), 0.0));

    uint last = findMSB(max(size.x, size.y));
    float level = min(log2(width), float(last));
    uint fine = uint(level), coarse = min(fine + 1, last);
    return 0.5 * mix(
        slide_level(first, size, fine, uv - apart) + slide_level(first, size, fine, uv + apart),
        slide_level(first, size, coarse, uv - apart) + slide_level(first, size, coarse, uv + apart), fract(level));
}

// The slide's colour, and in w the profile's share. `from_light` has any length, and the slide is averaged over the
// patch around its end that has the two sides of `spread`.
vec4 modulation(Light light, vec3 from_light, mat2x3 spread) {
    uint entry = MODULATION_WORDS * (light.traits >> MODULATION_SHIFT);
    vec4 result = vec4(1.0);
    if ((HAS_PROFILES || HAS_SLIDES) && entry != 0) {
        vec3 across = across_of(light);
        mat3 to_own = transpose(mat3(across, cross(across, light.direction), light.direction));
        uint profile_size = HAS_PROFILES ? read_modulations(entry + 1) : 0;
        if (HAS_PROFILES && profile_size != 0) {
            result.w = profile_towards(read_modulations(entry), size_from(profile_size), to_own * from_light);
        }
        uint slide_size = HAS_SLIDES ? read_modulations(entry + 3) : 0;
        if (HAS_SLIDES && slide_size != 0) {
            result.rgb = slide_towards(
                read_modulations(entry + 2), size_from(slide_size), max(light.cos_outer, -1.0), to_own * from_light, to_own * spread);
        }
    }
    return result;
}

// The sides of the patch that a pixel shows of a surface. `position` is relative to the eye.
mat2x3 pixel_on_surface(vec3 position, vec3 normal) {
    vec3 view = view_direction(position);
    float facing = dot(view, normal);
    vec3 slide = view / (facing < 0.0 ? min(facing, -0.05) : max(facing, 0.05));
    mat2x3 sides = view_scale(depth_of(position)) * mat2x3(frame.ray_right, frame.ray_down);
    return sides - outerProduct(slide, normal * sides);
}

// The light as it shines towards `position`, in the world. A profile is part of the fade, and so dims the ambient term too.
Light modulated(Light light, vec3 position, vec3 normal) {
    if (HAS_PROFILES || HAS_SLIDES) {
        vec4 through = modulation(light, position - light.position, pixel_on_surface(position - frame.eye, normal));
        light.color *= through.rgb * through.w;
        light.ambient *= through.w;
    }
    return light;
}
