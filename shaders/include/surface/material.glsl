// From a material and the texels of its maps to a surface. Nothing here reads a resource.

#include "features.glsl"
#include "math.glsl"
#include "surface/surface.glsl"

// In the order of `Material::maps`.
const uint COLOR_MAP = 0, SPECULAR_MAP = 1, EMISSIVE_MAP = 2, OPACITY_MAP = 3, NORMAL_MAP = 4, METALLIC_MAP = 5,
           ROUGHNESS_MAP = 6, OCCLUSION_MAP = 7, SPECULAR_STRENGTH_MAP = 8, COAT_MAP = 9, COAT_ROUGHNESS_MAP = 10,
           COAT_NORMAL_MAP = 11, SHEEN_MAP = 12, SHEEN_ROUGHNESS_MAP = 13, TRANSMISSION_MAP = 14, MAP_COUNT = 15;

// The textures that a draw binds. A device may allow only 16 in all, so maps share them; see `map_slots.rs`.
SHARED uint MAP_SLOTS = 10;

// Four bits for each map: 0 if the material lacks it, or else one more than its slot.
#define SLOT_NUMBER(map) (((map < 8 ? FIRST_MAP_SLOTS : LAST_MAP_SLOTS) >> (4 * (map % 8))) & 15)
#define HAS_MAP(map) (SLOT_NUMBER(map) != 0)

struct MaterialValues {
    vec3 ambient;
    float opacity;
    vec3 diffuse;
    float alpha_cutoff;
    vec3 specular;  // times the reflectance
    float shininess;
    vec3 emissive;
    float normal_scale;

    // For physical shading.
    vec3 base_color;
    float metallic;
    vec3 dielectric;  // F0, before its map and its clamp
    float specular_strength;
    vec3 sheen;
    float sheen_roughness;
    vec4 roughness_weights;  // of its map's channels
    float roughness_offset;
    float coat;
    float coat_roughness;
    float coat_normal_scale;
    float transmission;
    float occlusion_strength;

    float alpha_weight;  // 0 where the alpha of textures and vertices is ignored
    float unused;
};

// What its values do not say of a material. A draw knows these as constants, and a hit reads them.
struct MaterialTraits {
    bool has_normal_map;
    bool has_coat_normal_map;
    bool is_specular_gloss;
    bool is_lit;
};

// The vertices' attributes at one point of a triangle.
struct Interpolated {
    vec3 position;  // relative to the eye
    vec3 normal;
    vec4 tangent;
    vec4 color;
    float side;  // -1 where a back face has its normal flipped, and else 1
};

// `texel` is the normal map's, if there is one.
vec3 mapped_normal(Interpolated point, bool has_map, vec3 texel, float scale) {
    vec3 normal = point.normal;
    if (has_map) {
        // MikkTSpace: the interpolated basis is used as it is, and only the result is normalised.
        vec3 tilt = texel * 2.0 - 1.0;
        vec3 bitangent = cross(normal, point.tangent.xyz) * point.tangent.w;
        normal = (tilt.x * point.tangent.xyz + tilt.y * bitangent) * scale + max(tilt.z, 1e-3) * normal;
    }
    return normal * inversesqrt(dot(normal, normal) + 1e-30) * point.side;
}

// `alpha` is the product of the maps' and the vertices'.
float opacity_of(MaterialValues material, float alpha) {
    return material.opacity * mix(1.0, alpha, material.alpha_weight);
}

// Specular-glossiness keeps the colour of metal in its F0. This is the base colour that it stands for.
vec3 as_base_color(PhysicalParameters it) {
    const float PAINT_F0 = 0.04;
    vec3 beyond_paint = max(it.dielectric.rgb - PAINT_F0, 0.0);
    float metallic = largest(beyond_paint) / (largest(it.base_color + beyond_paint) + 1e-6);
    return min(it.base_color + beyond_paint + metallic * min(it.dielectric.rgb, PAINT_F0), 1.0);
}

PhysicalParameters physical_parameters(MaterialValues material, MaterialTraits traits, Interpolated point, vec4 maps[MAP_COUNT], vec3 tint) {
    float strength = material.specular_strength * maps[SPECULAR_STRENGTH_MAP].a;
    return PhysicalParameters(
        material.base_color * tint,
        material.metallic * maps[METALLIC_MAP].b,
        material.roughness_offset + dot(material.roughness_weights, maps[ROUGHNESS_MAP]),
        strength * vec4(min(material.dielectric * maps[SPECULAR_MAP].rgb, 1.0), 1.0),
        material.coat * maps[COAT_MAP].r,
        material.coat_roughness * maps[COAT_ROUGHNESS_MAP].g,
        mapped_normal(point, traits.has_coat_normal_map, maps[COAT_NORMAL_MAP].xyz, material.coat_normal_scale),
        material.sheen * maps[SHEEN_MAP].rgb,
        material.sheen_roughness * maps[SHEEN_ROUGHNESS_MAP].a,
        IS_GLASS ? material.transmission * maps[TRANSMISSION_MAP].r : 0.0,
        mix(1.0, maps[OCCLUSION_MAP].r, material.occlusion_strength));
}

// `maps` are white where the material has none. The surface has no bend.
Surface surface_from(MaterialValues material, MaterialTraits traits, Interpolated point, vec4 maps[MAP_COUNT], vec3 to_eye) {
    vec4 tint = maps[COLOR_MAP] * point.color;
    tint.rgb = MEASURES_LUX ? vec3(1.0) : tint.rgb;
    PhysicalParameters physical = physical_parameters(material, traits, point, maps, tint.rgb);
    Terms colors = Terms(
        material.ambient * (traits.is_specular_gloss ? as_base_color(physical) : tint.rgb),
        material.diffuse * tint.rgb,
        material.specular * (IS_PHYSICAL ? vec3(1.0) : maps[SPECULAR_MAP].rgb));
    vec3 emissive = IS_EMISSIVE ? material.emissive * maps[EMISSIVE_MAP].rgb : vec3(0.0);
    return Surface(
        point.position, mapped_normal(point, traits.has_normal_map, maps[NORMAL_MAP].xyz, material.normal_scale), to_eye, 0.0,
        vec3(0.0), opacity_of(material, tint.a * maps[OPACITY_MAP].a), traits.is_lit ? emissive : emissive + colors.diffuse,
        colors, material.shininess, physical);
}
