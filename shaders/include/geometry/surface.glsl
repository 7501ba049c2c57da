// What its material and textures make of a fragment.

#include "camera.glsl"
#include "features.glsl"
#include "geometry/material.glsl"
#include "texels.glsl"
#define VARYING in
#include "geometry/varyings.glsl"

layout(set = 1) uniform sampler2D color_map, specular_map, emissive_map, opacity_map, normal_map, metallic_map,
    roughness_map, occlusion_map, specular_strength_map, coat_map, coat_roughness_map, coat_normal_map, sheen_map,
    sheen_roughness_map, transmission_map;

vec2 map_uv(uint map) {
    return vec2(dot(material.map_u[map], vertex_uv), dot(material.map_v[map], vertex_uv)) + material.map_offset[map].xy;
}

// A pixel of a sliver can span millions of repeats, and lavapipe's anisotropic filter would visit each. From 16 on,
// any filter reads the last mipmap alone, as it does for coordinates that grow by 1 with each pixel.
vec2 with_bounded_footprint(vec2 uv) {
    vec2 spans = abs(dFdxCoarse(uv)) + abs(dFdyCoarse(uv));
    return !IS_SOFTWARE || spans.x + spans.y < 64.0 ? uv : gl_FragCoord.xy;
}

// White where the material has no such map.
#define SAMPLE(picture, map) (HAS_MAP(map) ? texture(picture, with_bounded_footprint(map_uv(map))) : vec4(1.0))

// What multiplies the ambient and diffuse colours, and the surface's opacity.
vec4 surface_tint() {
    vec4 tint = SAMPLE(color_map, COLOR_MAP) * (HAS_VERTEX_COLORS ? vertex_color : vec4(1.0));
    tint.a *= SAMPLE(opacity_map, OPACITY_MAP).a;
    return vec4(tint.rgb, material.opacity * mix(1.0, tint.a, material.alpha_weight));
}

// A mipmap would blur thin parts to below any cutoff, and on lavapipe an anisotropic sampler blurs at every level.
float sharp_alpha(sampler2D picture, uint map) {
    Footprint footprint = footprint_at(map_uv(map), textureSize(picture, 0), uint(material.map_offset[map].z));
#define FETCHED_ALPHA(x, y) texelFetch(picture, ivec2(x, y), 0).a
    return FILTERED(FETCHED_ALPHA, footprint);
}

#define SHARP_ALPHA(picture, map) (HAS_MAP(map) ? sharp_alpha(picture, map) : 1.0)

// `Material::SOLID` on the host.
const float SOLID = 254.5 / 255.0;

// Whether the fragment is in a hole, or is left to the material's other drawing. Call it before any is discarded.
bool is_absent() {
    if (IS_ALPHA_MASKED) {
        float alpha = SHARP_ALPHA(color_map, COLOR_MAP) * SHARP_ALPHA(opacity_map, OPACITY_MAP);
        return material.opacity * alpha * (HAS_VERTEX_COLORS ? vertex_color.a : 1.0) < material.alpha_cutoff * (1.0 - 1e-6);
    }
    return IS_PARTLY_SOLID && (surface_tint().a >= SOLID) == IS_TRANSPARENT;
}

vec3 surface_emissive() {
    return IS_EMISSIVE ? material.emissive * SAMPLE(emissive_map, EMISSIVE_MAP).rgb : vec3(0.0);
}

vec3 tilted_normal(bool has_map, vec3 texel, float scale) {
    vec3 normal = vertex_normal;
    if (has_map) {
        // MikkTSpace: the interpolated basis is used as it is, and only the result is normalised.
        vec3 tilt = texel * 2.0 - 1.0;
        vec3 bitangent = cross(normal, vertex_tangent.xyz) * vertex_tangent.w;
        normal = (tilt.x * vertex_tangent.xyz + tilt.y * bitangent) * scale + max(tilt.z, 1e-3) * normal;
    }
    return normal * inversesqrt(dot(normal, normal) + 1e-30) * (FLIPS_BACK_FACES && !gl_FrontFacing ? -1.0 : 1.0);
}

vec3 surface_normal() {
    return tilted_normal(HAS_MAP(NORMAL_MAP), SAMPLE(normal_map, NORMAL_MAP).xyz, material.normal_scale);
}

bool covers(int sample_index) {
    return (gl_SampleMaskIn[0] & (1 << sample_index)) != 0;
}

// The point that is shaded, relative to the eye.
vec3 relative_position;
float view_depth;
// The triangle's own, of either sign. Only with shadows, or on a coarse grid.
vec3 face_normal = vec3(0.0);

// From `position` along the triangle to the ray through `pixel`. A face that is seen edge-on gives no way there.
vec3 shift_to(vec2 pixel, vec3 position) {
    vec3 at_own_depth = point_at(pixel, centroid_depth);
    vec3 along = point_at(pixel, 2.0 * centroid_depth) - at_own_depth;
    float to_plane = dot(face_normal, position - at_own_depth) / dot(face_normal, along);
    return abs(to_plane) < 0.5 ? at_own_depth + to_plane * along - position : vec3(0.0);
}

// Sets those three. Call it before any fragment is discarded.
void find_surface() {
    relative_position = centroid_position;
    view_depth = centroid_depth;
    if (HAS_SHADOWS || SNAPS_COARSELY) {
        vec3 across = cross(dFdx(pixel_position) / view_depth, dFdy(pixel_position) / view_depth);
        face_normal = across * inversesqrt(dot(across, across) + 1e-37);
    }
    if (SNAPS_COARSELY) {
        // Snapping the corners has moved the point off its pixel's ray, which shows under small lights.
        relative_position += shift_to(floor(gl_FragCoord.xy) + 0.5, pixel_position);
        view_depth = depth_of(relative_position);
    }
}

// Lavapipe divides what it interpolates at a centroid by the w of the pixel's centre, which moves the point off
// its triangle. A 1 that went the same way tells by how much. Only with shadows.
vec3 true_position() {
    return relative_position / plane_and_one.y;
}
