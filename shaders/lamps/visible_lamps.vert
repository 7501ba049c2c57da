#version 460
// Puts one triangle around the pixels of a visible lamp. It reads the light buffer, and has no vertices of its own.

#define VARYING out
#include "lamps/lamp.glsl"
#include "hash.glsl"
#include "lights/fade.glsl"
#include "lights/light_fetch.glsl"
#include "lights/modulation.glsl"

// In pixels: an outline that is wider than this needs only its distance for an edge.
const float SLENDER_WIDTH = 12.0;
const float LARGEST_SPLAT = 64.0;
// A disc's polygon reaches this far beyond its circle.
const float POLYGON_REACH = 1.02;

// What the eye sees of a light, as a flat shape.
struct Outline {
    uint kind;
    vec3 center;
    mat2x3 axes;
    float area;  // over which the light's intensity is spread
};

// With the fields that shading has no use for. A scene with lamps keeps them all.
Light fetch_whole(uint index) {
    uvec4 texels[WHOLE_LIGHT];
    for (uint i = 0; i < WHOLE_LIGHT; i++) {
        texels[i] = read_lights(index * WHOLE_LIGHT + i);
    }
    return light_from(texels);
}

// `place` is relative to the eye. A sun is a ball at a distance of 1.
Outline outline_of(Light light, bool is_sun, vec3 place) {
    float radius = light.half_size.x;
    if (!is_sun && (light.traits & IS_AREA) != 0) {
        vec3 across = across_of(light);
        bool is_rectangle = (light.traits & IS_RECTANGLE) != 0;
        return Outline(
            is_rectangle ? RECTANGLE : DISC, place, mat2x3(across * radius, cross(across, light.direction) * light.half_size.y),
            (is_rectangle ? 4.0 : PI) * radius * light.half_size.y);
    }
    // The silhouette of a ball is a smaller circle, nearer to the eye. From inside there is none.
    float sine = view_spread(place, radius);
    float cosine_squared = max(1.0 - sine * sine, is_sun ? 1e-6 : 0.0);
    mat2x3 axes = mat2x3(basis_around(view_direction(place))) * (radius * sqrt(cosine_squared));
    return Outline(is_sun ? SUN : BALL, place * cosine_squared, axes, PI * radius * radius);
}

// Its colour towards the eye. `view` is the direction in which it is seen.
vec3 color_towards_eye(Light light, vec3 view) {
    // An area light's cosine is in how much of it shows.
    float cone = HAS_SPOTS && (light.traits & IS_AREA) == 0 ? cone_at(-dot(light.direction, view), light.cos_outer, light.cone_sharpness) : 1.0;
    vec4 through = modulation(light, -view, mat2x3(0.0));
    return light.color * through.rgb * (through.w * cone);
}

// In pixels from the middle of the picture, times w. The jitter of `samples` is left out, since a lamp gives each
// pixel its mean already.
vec3 projected(vec3 vector, float w) {
    return (frame.clip_from_relative * vec4(vector, w)).xyw * vec3(0.5 * draw.picture_size, 1.0);
}

// Whether a sphere around the light is on the inner side of the view's four sides.
bool may_be_in_view(Light light, bool is_sun) {
    vec4 center = is_sun ? vec4(-light.direction, 0.0) : vec4(light.position, 1.0);
    vec4 heights = center * mat4(frame.view_planes[0], frame.view_planes[1], frame.view_planes[2], frame.view_planes[3]);
    return all(greaterThan(heights, vec4(-length(light.half_size))));
}

void main() {
    uint index = draw.first_light + uint(gl_VertexIndex) / 3 * draw.stride;
    Light light = fetch_whole(index);
    bool is_sun = HAS_DIRECTIONAL && index < frame.directional_count;
    vec3 place = is_sun ? -light.direction : light.position - frame.eye;
    vec3 view = view_direction(place);
    Outline outline = outline_of(light, is_sun, place);
    bool is_flat = outline.kind >= DISC;
    float shown = is_flat ? -dot(light.direction, view) : 1.0;
    mat3 homography = mat3(projected(outline.axes[0], 0.0), projected(outline.axes[1], 0.0), projected(outline.center, 1.0));

    // Parallel rays all meet a sun, or none does.
    if (is_sun && frame.is_orthographic > 0.0) {
        bool is_met = dot(place, view) > 0.0 && length(cross(place, view)) < light.half_size.x;
        homography = mat3(vec3(draw.picture_size.x, 0.0, 0.0), vec3(0.0, draw.picture_size.y, 0.0), vec3(0.0, 0.0, 1.0));
        shown = float(is_met);
    }

    // An outline that comes near the plane of the eye may be anywhere in the picture.
    float w = homography[2].z;
    float w_reach = POLYGON_REACH * (abs(homography[0].z) + abs(homography[1].z));
    bool is_bounded = w_reach < 0.95 * w;
    vec2 anchor = is_bounded ? homography[2].xy / w : vec2(0.0);
    homography = (homography - outerProduct(vec3(anchor, 0.0), transpose(homography)[2])) / (is_bounded ? w : abs(w) + w_reach + 1e-30);
    homography[2].xy = is_bounded ? vec2(0.0) : homography[2].xy;

    vec2 low = vec2(0.0), high = vec2(0.0);
    for (int corner = 0; corner < 4; corner++) {
        vec3 at = homography * vec3(POLYGON_REACH * vec2((corner & 1) * 2 - 1, (corner & 2) - 1), 1.0);
        low = min(low, at.xy / max(at.z, 1e-6));
        high = max(high, at.xy / max(at.z, 1e-6));
    }
    mat2 axes = mat2(homography[0].xy, homography[1].xy);
    float longer = max(length(axes[0]), length(axes[1]));
    bool is_slender = is_bounded && 2.0 * abs(determinant(axes)) <= SLENDER_WIDTH * longer;

    // What all its pixels add up to, if it is small. The splat is a pixel wide, unless it has to be wider to hold that.
    lamp_color = color_towards_eye(light, view) * frame.exposure;
    float depth = depth_of(place);
    float pixel = pixel_width(depth);
    float energy = min(PI * shown / max(pixel * pixel * depth_of(view), 1e-30), 1e18);
    float splat = clamp(sqrt(max(energy, 0.0) * (largest(lamp_color) / draw.brightest)), 1.0, LARGEST_SPLAT);
    float handover = is_bounded ? smoothstep(0.5 * splat, splat, 2.0 * longer) : 1.0;
    float radiance = min(PI / max(outline.area, 1e-30), 1e18);

    anchor += 0.5 * draw.picture_size;
    float margin = handover < 1.0 ? 0.5 * splat : is_slender ? 0.0 : 1.0;
    vec4 band = vec4(0.0, draw.first_row, frame.size.x, draw.first_row + frame.size.y);
    low = is_bounded ? max(floor(anchor + low - margin), band.xy) : band.xy;
    high = is_bounded ? min(ceil(anchor + high + margin), band.zw) : band.zw;

    vec2 depth_axes = frame.forward * outline.axes;
    float flat_reach = outline.kind == RECTANGLE ? abs(depth_axes.x) + abs(depth_axes.y) : length(depth_axes);
    place_and_reach = vec4(place, is_flat ? flat_reach : light.half_size.x);
    // Spread over the samples, by what stays the same while a swarm moves and is sorted. A grid's copies share a source.
    uvec3 bits = floatBitsToUint(light.position);
    facing_and_sample = vec4(light.direction, hash(light.swarm != 0 ? light.source : hash(hash(bits.x) ^ bits.y) ^ bits.z) & 3);
    side_and_kind = vec4(homography[0], outline.kind + (is_slender ? IS_SLENDER : 0));
    up_and_handover = vec4(homography[1], handover);
    center_and_splat = vec4(homography[2], splat);
    anchor_and_levels = vec4(anchor, radiance, handover < 1.0 ? energy / (splat * splat) : 0.0);

    bool is_drawn = (light.traits & IS_VISIBLE) != 0 && shown > 0.0 && largest(lamp_color) > 0.0 && w + w_reach > 0.0
        && all(lessThan(low, high)) && (is_bounded || may_be_in_view(light, is_sun));
    vec2 corner = low + 2.0 * (high - low) * vec2(equal(ivec2(gl_VertexIndex % 3), ivec2(1, 2)));
    gl_Position = vec4(is_drawn ? 2.0 * corner / draw.picture_size - 1.0 : vec2(-2.0), 0.5, 1.0);
}
