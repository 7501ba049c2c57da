// The material of a draw. Its colours are already multiplied by the exposure.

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
    vec4 map_u[5];       // for each map, the weights of both sets of coordinates
    vec4 map_v[5];
    vec4 map_offset[5];
};
layout(set = 1) uniform MaterialBlock { MaterialUniforms material; };
