// The material of a draw, and its maps as a fragment samples them.

#include "software.glsl"
#include "surface/material.glsl"
#include "texels.glsl"

struct MapTransforms {
    vec4 u[MAP_COUNT];  // for each map, the weights of both sets of coordinates
    vec4 v[MAP_COUNT];
    vec4 offset[MAP_COUNT];  // and in z, its sampling; see texels.glsl
};

layout(set = 1) uniform MaterialBlock { MaterialValues material; };
layout(set = 1) uniform MapBlock { MapTransforms map_transforms; };
layout(set = 1) uniform sampler2D color_map, specular_map, emissive_map, opacity_map, normal_map, metallic_map,
    roughness_map, occlusion_map, specular_strength_map, coat_map, coat_roughness_map, coat_normal_map, sheen_map,
    sheen_roughness_map, transmission_map;

// `uvs` are both sets of coordinates.
vec2 map_uv(uint map, vec4 uvs) {
    return vec2(dot(map_transforms.u[map], uvs), dot(map_transforms.v[map], uvs)) + map_transforms.offset[map].xy;
}

vec4 sample_map(sampler2D image, vec2 uv) {
    return texture(image, with_bounded_footprint(uv, abs(dFdxCoarse(uv)) + abs(dFdyCoarse(uv)), gl_FragCoord.xy));
}

// A mipmap would blur thin parts to below any cutoff, and on lavapipe an anisotropic sampler blurs at every level.
float sharp_alpha(sampler2D image, uint map, vec4 uvs) {
    Footprint footprint = footprint_at(map_uv(map, uvs), textureSize(image, 0), uint(map_transforms.offset[map].z));
#define FETCHED_ALPHA(x, y) texelFetch(image, ivec2(x, y), 0).a
    return FILTERED(FETCHED_ALPHA, footprint);
}

#define SAMPLE(image, map) (HAS_MAP(map) ? sample_map(image, map_uv(map, uvs)) : vec4(1.0))
#define SHARP_ALPHA(image, map) (HAS_MAP(map) ? sharp_alpha(image, map, uvs) : 1.0)

// White where the material has no such map. The compiler drops those that the caller ignores.
vec4[MAP_COUNT] sample_maps(vec4 uvs) {
    // glTF packs these three into one image, which is then read once.
    vec4 roughness = SAMPLE(roughness_map, ROUGHNESS_MAP);
    vec4 metallic = METALLIC_IS_PACKED ? roughness : SAMPLE(metallic_map, METALLIC_MAP);
    vec4 occlusion = OCCLUSION_IS_PACKED ? roughness : SAMPLE(occlusion_map, OCCLUSION_MAP);
    return vec4[](
        SAMPLE(color_map, COLOR_MAP), SAMPLE(specular_map, SPECULAR_MAP), SAMPLE(emissive_map, EMISSIVE_MAP),
        SAMPLE(opacity_map, OPACITY_MAP), SAMPLE(normal_map, NORMAL_MAP), metallic, roughness, occlusion,
        SAMPLE(specular_strength_map, SPECULAR_STRENGTH_MAP), SAMPLE(coat_map, COAT_MAP),
        SAMPLE(coat_roughness_map, COAT_ROUGHNESS_MAP), SAMPLE(coat_normal_map, COAT_NORMAL_MAP), SAMPLE(sheen_map, SHEEN_MAP),
        SAMPLE(sheen_roughness_map, SHEEN_ROUGHNESS_MAP), SAMPLE(transmission_map, TRANSMISSION_MAP));
}

// The product of the maps' alphas. An alpha mask reads them at full resolution, as its shadow does.
float sample_alpha(vec4 uvs) {
    return IS_ALPHA_MASKED ? SHARP_ALPHA(color_map, COLOR_MAP) * SHARP_ALPHA(opacity_map, OPACITY_MAP)
                           : SAMPLE(color_map, COLOR_MAP).a * SAMPLE(opacity_map, OPACITY_MAP).a;
}
