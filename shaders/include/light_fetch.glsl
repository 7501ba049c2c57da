// Reads the light buffer as texels: twice as fast as a storage buffer on a software device, no slower
// on a GPU, and not bound by the size of a storage binding.

#include "light.glsl"

layout(set = 0, binding = 1) uniform textureBuffer light_texels;

// `terms` are constant, linear and quadratic, and then the least that their sum counts as.
float attenuation_at(vec4 terms, float distance_squared, float inverse_distance) {
    if (!HAS_ATTENUATION) {
        return min(inverse_distance * inverse_distance, 1.0 / SMALLEST_DIVISOR);
    }
    return 1.0 / max(dot(terms.xyz, vec3(1.0, distance_squared * inverse_distance, distance_squared)), terms.w);
}

// Fields that the scene does not use are not fetched, and fields that the caller ignores are dropped
// by the compiler.
Light fetch_light(uint index) {
    int first = int(index) * TEXELS_PER_LIGHT;
    vec4 place = texelFetch(light_texels, first);
    vec4 color = texelFetch(light_texels, first + 1);
    vec4 cone = HAS_SPOTS ? texelFetch(light_texels, first + 2) : vec4(0.0, 0.0, 0.0, 1.0);
    vec3 attenuation = HAS_ATTENUATION ? texelFetch(light_texels, first + 3).xyz : INVERSE_SQUARE;
    vec3 ambient = HAS_LIGHT_AMBIENT ? texelFetch(light_texels, first + 4).xyz : vec3(0.0);
    return Light(place.xyz, place.w, color.rgb, color.w, cone.xyz, cone.w, attenuation, 0, ambient, 0);
}
