// The surface interface: all that shading knows of a point, whether a fragment or a ray found it.

// One colour for each term of the light equation: the light that arrives for it, or a surface's share of that.
struct Terms {
    vec3 ambient;
    vec3 diffuse;
    vec3 specular;
};

const Terms NO_LIGHT = Terms(vec3(0.0), vec3(0.0), vec3(0.0));

// What physical shading reads of a material, with its maps applied.
struct PhysicalParameters {
    vec3 base_color;
    float metallic;
    float roughness;
    vec4 dielectric;  // F0 of the part that is not metal, and in w its F90
    float coat;
    float coat_roughness;
    vec3 coat_normal;
    vec3 sheen;
    float sheen_roughness;
    float transmission;
    float occlusion;
};

struct Surface {
    vec3 position;  // relative to the eye
    vec3 normal;    // for shading
    vec3 to_eye;
    float bend;  // how much the normal changes within a pixel
    vec3 normal_shift;  // to the normal at the pixel's centre, for reflections that would show the difference
    float opacity;
    vec3 emissive;  // with the whole colour of an unlit material
    Terms colors;   // Ka, Kd and Ks
    float shininess;
    PhysicalParameters physical;
};
