// One light on the device. The most used fields come first, so that a
// point light costs two fetches.

struct Light {
    vec3 position;
    float inverse_range_squared;  // 0 for a light with no range
    vec3 color;                   // times the intensity
    float cos_outer;              // NO_CONE for a point light, and 0 for an area
    vec3 direction;
    float cone_sharpness;  // 1 / (cos inner - cos outer)
    vec3 attenuation;      // constant, linear, quadratic
    uint source;           // its index in the scene's list, or in its swarm, and CASTS_NO_SHADOWS
    vec3 ambient;
    uint swarm;  // the number of its swarm, from 1; 0 for a listed light
    vec2 half_size;  // of its shape; of a directional light, the sine of its angular radius
    uint across;     // the unit vector along its width, as octahedral coordinates
    uint traits;     // the bits below, and above them its modulation
};

SHARED uint WHOLE_LIGHT = 6;  // in texels
SHARED uint IS_AREA = 1;
SHARED uint IS_RECTANGLE = 2;
SHARED uint IS_VISIBLE = 4;
SHARED uint MODULATION_SHIFT = 8;
SHARED uint CASTS_NO_SHADOWS = 0x80000000u;
SHARED float NO_CONE = -2.0;
const float SMALLEST_DIVISOR = 1e-4;  // of the attenuation
const vec3 INVERSE_SQUARE = vec3(0.0, 0.0, 1.0);

// Where a light can add anything: within its range, and within its cone.
struct LightBounds {
    vec3 position;
    float inverse_range_squared;
    vec3 axis;
    float cos_outer;
    vec3 extent;  // half the size of the box around its shape
};

vec3 across_of(Light light) {
    vec2 folded = unpackSnorm2x16(light.across);
    float z = 1.0 - abs(folded.x) - abs(folded.y);
    return normalize(vec3(folded - max(-z, 0.0) * mix(vec2(1.0), vec2(-1.0), lessThan(folded, vec2(0.0))), z));
}

bool casts_shadows(Light light) {
    return (light.source & CASTS_NO_SHADOWS) == 0 && light.color != vec3(0.0);
}

// The light buffer holds the first TEXELS_PER_LIGHT of these. The first is the sphere that the light BVH bounds.
uvec4[WHOLE_LIGHT] texels_of(Light it) {
    return uvec4[](
        floatBitsToUint(vec4(it.position, it.inverse_range_squared)), floatBitsToUint(vec4(it.color, it.cos_outer)),
        floatBitsToUint(vec4(it.direction, it.cone_sharpness)), uvec4(floatBitsToUint(it.attenuation), it.source),
        uvec4(floatBitsToUint(it.ambient), it.swarm), uvec4(floatBitsToUint(it.half_size), it.across, it.traits));
}

Light light_from(uvec4 texels[WHOLE_LIGHT]) {
    vec4 place = uintBitsToFloat(texels[0]), color = uintBitsToFloat(texels[1]), cone = uintBitsToFloat(texels[2]);
    return Light(
        place.xyz, place.w, color.rgb, color.w, cone.xyz, cone.w, uintBitsToFloat(texels[3].xyz), texels[3].w,
        uintBitsToFloat(texels[4].xyz), texels[4].w, uintBitsToFloat(texels[5].xy), texels[5].z, texels[5].w);
}
