// The material of a draw, and its maps as a fragment samples them.

#include "software.glsl"
#include "surface/material.glsl"
#include "texels.glsl"

struct MapTransforms {
    vec4 u[MAP_COUNT];  // for each map, the weights of both sets of coordinates
    vec4 v[MAP_COUNT];
    vec4 offset[MAP_COUNT];  // and in z, its sampling; see texels.glsl
};

// One block, since lavapipe 22 can crash on a branch that depends on a shader's fourth uniform block.
layout(set = 1) uniform MaterialBlock {
    MaterialValues material;
    MapTransforms map_transforms;
};
layout(set = 1) uniform sampler2D slot_0, slot_1, slot_2, slot_3, slot_4, slot_5, slot_6, slot_7, slot_8, slot_9;

// Returns `READ(slot)` for the slot of a map that the material has. Specialising leaves just that one case.
#define RETURN_FROM_SLOT(map, READ)  \
    switch (SLOT_NUMBER(map) - 1) {  \
        case 0: return READ(slot_0); \
        case 1: return READ(slot_1); \
        case 2: return READ(slot_2); \
        case 3: return READ(slot_3); \
        case 4: return READ(slot_4); \
        case 5: return READ(slot_5); \
        case 6: return READ(slot_6); \
        case 7: return READ(slot_7); \
        case 8: return READ(slot_8); \
    }                                \
    return READ(slot_9)

vec4 filtered_map(uint map, vec2 uv) {
#define FILTER(slot) texture(slot, uv)
    RETURN_FROM_SLOT(map, FILTER);
}

ivec2 map_size(uint map) {
#define SIZE(slot) textureSize(slot, 0)
    RETURN_FROM_SLOT(map, SIZE);
}

vec4 map_texel(uint map, ivec2 at) {
#define FETCH(slot) texelFetch(slot, at, 0)
    RETURN_FROM_SLOT(map, FETCH);
}

// `uvs` are both sets of coordinates.
vec2 map_uv(uint map, vec4 uvs) {
    return vec2(dot(map_transforms.u[map], uvs), dot(map_transforms.v[map], uvs)) + map_transforms.offset[map].xy;
}

vec4 sample_map(uint map, vec2 uv) {
    return filtered_map(map, with_bounded_footprint(uv, abs(dFdxCoarse(uv)) + abs(dFdyCoarse(uv)), gl_FragCoord.xy));
}

// A mipmap would blur thin parts to below any cutoff, and on lavapipe an anisotropic sampler blurs at every level.
float sharp_alpha(uint map, vec4 uvs) {
    Footprint footprint = footprint_at(map_uv(map, uvs), map_size(map), uint(map_transforms.offset[map].z));
#define FETCHED_ALPHA(x, y) map_texel(map, ivec2(x, y)).a
    return FILTERED(FETCHED_ALPHA, footprint);
}

#define SAMPLE(map) (HAS_MAP(map) ? sample_map(map, map_uv(map, uvs)) : vec4(1.0))
#define SHARP_ALPHA(map) (HAS_MAP(map) ? sharp_alpha(map, uvs) : 1.0)

// White where the material has no such map. The compiler drops those that the caller ignores.
vec4[MAP_COUNT] sample_maps(vec4 uvs) {
    // glTF packs these three into one image, which is then read once.
    vec4 roughness = SAMPLE(ROUGHNESS_MAP);
    vec4 metallic = METALLIC_IS_PACKED ? roughness : SAMPLE(METALLIC_MAP);
    vec4 occlusion = OCCLUSION_IS_PACKED ? roughness : SAMPLE(OCCLUSION_MAP);
    return vec4[](
        SAMPLE(COLOR_MAP), SAMPLE(SPECULAR_MAP), SAMPLE(EMISSIVE_MAP), SAMPLE(OPACITY_MAP), SAMPLE(NORMAL_MAP), metallic,
        roughness, occlusion, SAMPLE(SPECULAR_STRENGTH_MAP), SAMPLE(COAT_MAP), SAMPLE(COAT_ROUGHNESS_MAP),
        SAMPLE(COAT_NORMAL_MAP), SAMPLE(SHEEN_MAP), SAMPLE(SHEEN_ROUGHNESS_MAP), SAMPLE(TRANSMISSION_MAP));
}

// The product of the maps' alphas. An alpha mask reads them at full resolution, as its shadow does.
float sample_alpha(vec4 uvs) {
    return IS_ALPHA_MASKED ? SHARP_ALPHA(COLOR_MAP) * SHARP_ALPHA(OPACITY_MAP)
                           : SAMPLE(COLOR_MAP).a * SAMPLE(OPACITY_MAP).a;
}
