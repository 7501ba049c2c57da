// Reads the light buffer.

#include "features.glsl"
#include "lights/light.glsl"
#include "table.glsl"

TABLE(uvec4, lights)

vec4 light_floats(uint texel) {
    return uintBitsToFloat(read_lights(texel));
}

// Fields that the scene does not use are not fetched, and fields that the caller ignores are dropped
// by the compiler.
Light fetch_light(uint index) {
    uint first = index * TEXELS_PER_LIGHT;
    vec4 place = light_floats(first);
    vec4 color = light_floats(first + 1);
    vec4 cone = HAS_SPOTS ? light_floats(first + 2) : vec4(0.0, 0.0, 0.0, 1.0);
    uvec4 falloff = HAS_ATTENUATION || HAS_SHADOWS ? read_lights(first + 3) : uvec4(0);
    vec3 attenuation = HAS_ATTENUATION ? uintBitsToFloat(falloff.xyz) : INVERSE_SQUARE;
    vec3 ambient = HAS_LIGHT_AMBIENT ? light_floats(first + 4).xyz : vec3(0.0);
    return Light(place.xyz, place.w, color.rgb, color.w, cone.xyz, cone.w, attenuation, falloff.w, ambient, 0);
}

Light fetch_directional(uint index) {
    Light light = fetch_light(index);
    light.direction = light_floats(index * TEXELS_PER_LIGHT + 2).xyz;
    return light;
}
