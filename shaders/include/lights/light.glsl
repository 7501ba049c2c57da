// One light on the device. The most used fields come first, so that a
// point light costs two fetches.

struct Light {
    vec3 position;
    float inverse_range_squared;  // 0 for a light with no range
    vec3 color;                   // times the intensity
    float cos_outer;              // NO_CONE for a point light
    vec3 direction;
    float cone_sharpness;  // 1 / (cos inner - cos outer)
    vec3 attenuation;      // constant, linear, quadratic
    uint source;           // its index in the scene's list, or in its swarm, and CASTS_NO_SHADOWS
    vec3 ambient;
    uint swarm;  // the number of its swarm, from 1; 0 for a listed light
};

const uint WHOLE_LIGHT = 5;  // in texels
const uint CASTS_NO_SHADOWS = 0x80000000u;
const float NO_CONE = -2.0;
const float SMALLEST_DIVISOR = 1e-4;  // of the attenuation
const vec3 INVERSE_SQUARE = vec3(0.0, 0.0, 1.0);
