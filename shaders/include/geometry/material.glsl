// The material of a draw. The colours of its terms are already multiplied by the exposure.

// In the order of `Material::maps`.
const uint COLOR_MAP = 0, SPECULAR_MAP = 1, EMISSIVE_MAP = 2, OPACITY_MAP = 3, NORMAL_MAP = 4, METALLIC_MAP = 5,
           ROUGHNESS_MAP = 6, OCCLUSION_MAP = 7, SPECULAR_STRENGTH_MAP = 8, COAT_MAP = 9, COAT_ROUGHNESS_MAP = 10,
           COAT_NORMAL_MAP = 11, SHEEN_MAP = 12, SHEEN_ROUGHNESS_MAP = 13, TRANSMISSION_MAP = 14, MAP_COUNT = 15;

#define HAS_MAP(map) ((MAP_BITS & (1u << map)) != 0)

struct MaterialUniforms {
    vec3 ambient;
    float opacity;
    vec3 diffuse;
    float alpha_cutoff;
    vec3 specular;  // times the reflectance
    float shininess;
    vec3 emissive;
    float normal_scale;
    vec3 base;           // what it shows under no light but the scene's ambient light
    float alpha_weight;  // 0 where the alpha of textures and vertices is ignored

    // For physical shading, with no exposure.
    vec3 base_color;
    float metallic;
    vec3 dielectric;  // the reflectance head-on, before its map and its clamp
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
    vec2 unused;

    vec4 map_u[MAP_COUNT];  // for each map, the weights of both sets of coordinates
    vec4 map_v[MAP_COUNT];
    vec4 map_offset[MAP_COUNT];  // and in z, its sampling; see texels.glsl
};
layout(set = 1) uniform MaterialBlock { MaterialUniforms material; };
