// The material of a hit, and its maps. `materials.rs` lays the table out.

#include "surface/atlas.glsl"
#include "surface/material.glsl"

TABLE(uvec4, hit_materials)

// What a draw has as specialisation constants.
SHARED uint MATERIAL_HAS_NORMAL_MAP = 1;
SHARED uint MATERIAL_HAS_COAT_NORMAL_MAP = 2;
SHARED uint MATERIAL_IS_SPECULAR_GLOSS = 4;
SHARED uint MATERIAL_IS_LIT = 8;
SHARED uint MATERIAL_FLIPS_BACK_FACES = 16;
SHARED uint MATERIAL_IS_BLENDED = 32;

// A material is a header, and then its `MaterialValues`. Its lookups lie after all materials.
SHARED uint MATERIAL_TEXELS = 11;
SHARED uint LOOKUP_TEXELS = 4;

struct HitMaterial {
    MaterialValues values;
    MaterialTraits traits;
    bool flips_back_faces;
    bool is_blended;
    uvec2 lookups;  // where they start and end
};

vec4 material_floats(uint texel) {
    return uintBitsToFloat(read_hit_materials(texel));
}

HitMaterial fetch_material(uint index) {
    uint first = index * MATERIAL_TEXELS;
    uvec4 header = read_hit_materials(first);
    MaterialValues values = MaterialValues(
#define COLOR_AND_NUMBER(texel) material_floats(first + texel).xyz, material_floats(first + texel).w
#define FOUR_NUMBERS(texel) material_floats(first + texel).x, material_floats(first + texel).y, material_floats(first + texel).z, material_floats(first + texel).w
        COLOR_AND_NUMBER(1), COLOR_AND_NUMBER(2), COLOR_AND_NUMBER(3), COLOR_AND_NUMBER(4), COLOR_AND_NUMBER(5),
        COLOR_AND_NUMBER(6), COLOR_AND_NUMBER(7), material_floats(first + 8), FOUR_NUMBERS(9), FOUR_NUMBERS(10));
#define HAS_FLAG(flag) ((header.x & flag) != 0)
    MaterialTraits traits = MaterialTraits(
        HAS_FLAG(MATERIAL_HAS_NORMAL_MAP), HAS_FLAG(MATERIAL_HAS_COAT_NORMAL_MAP),
        IS_SPECULAR_GLOSS && HAS_FLAG(MATERIAL_IS_SPECULAR_GLOSS), HAS_FLAG(MATERIAL_IS_LIT));
    return HitMaterial(values, traits, HAS_FLAG(MATERIAL_FLIPS_BACK_FACES), HAS_FLAG(MATERIAL_IS_BLENDED), header.yz);
}

// White where the material has no such map. `uvs` are both sets of coordinates, and `axes` those of the footprint in them.
//
// A lookup is one reading of a texture: the weights of the coordinates for u and for v, their offsets with a bit for
// each map that it serves, and the texture.
vec4[MAP_COUNT] sample_hit_maps(HitMaterial material, vec4 uvs, mat2x4 axes, float most_taps) {
    vec4 maps[MAP_COUNT];
    for (uint map = 0; map < MAP_COUNT; map++) {
        maps[map] = vec4(1.0);
    }
    for (uint lookup = material.lookups.x; HITS_HAVE_MAPS && lookup < material.lookups.y; lookup += LOOKUP_TEXELS) {
        mat4x2 to_map = transpose(mat2x4(material_floats(lookup), material_floats(lookup + 1)));
        uvec4 rest = read_hit_materials(lookup + 2);
        uvec4 image = read_hit_materials(lookup + 3);
        vec2 uv = to_map * uvs + uintBitsToFloat(rest.xy);
        vec4 value = sample_atlas(AtlasTexture(image.x, image.yz, image.w), uv, to_map * axes, most_taps);
        for (uint map = 0; map < MAP_COUNT; map++) {
            maps[map] = (rest.z & (1u << map)) != 0 ? value : maps[map];
        }
    }
    return maps;
}
