// The triangle of a hit, placed as geometry.vert would place it. `meshes.rs` lays the tables out.

#include "features.glsl"
#include "frame.glsl"
#include "geometry/placing.glsl"
#include "geometry/skinned_vertex.glsl"
#include "rays/hit.glsl"
#include "table.glsl"

// An instance is the three rows of its transform, and then its first triangle, its first vertex, its material, and
// whether its vertices are among the skinned.
TABLE(uvec4, hit_instances)
// A triangle is two texels with the numbers of its vertices. Those are as in skinned_vertex.glsl.
TABLE(uvec2, hit_meshes)
TABLE(uvec2, skinned_vertices)

// Each matrix has a column for each corner.
struct HitTriangle {
    mat3 positions;  // relative to the eye
    mat3 normals;
    mat3x4 uvs;
    mat3x4 tangents;
    mat3x4 colors;
    vec3 rounding;  // of the positions
    mat4x3 world_from_mesh;
    uint material;
};

uvec2 vertex_texel(bool is_skinned, uint texel) {
    if (HITS_HAVE_SKINS && is_skinned) {
        return read_skinned_vertices(texel);
    }
    return read_hit_meshes(texel);
}

HitTriangle fetch_triangle(Hit hit) {
    uint first = 4 * hit.instance;
    HitTriangle it;
    it.world_from_mesh = transpose(mat3x4(
        uintBitsToFloat(read_hit_instances(first)), uintBitsToFloat(read_hit_instances(first + 1)), uintBitsToFloat(read_hit_instances(first + 2))));
    uvec4 links = read_hit_instances(first + 3);
    it.material = links.z;

    mat3 model = mat3(it.world_from_mesh);
    vec3 origin = it.world_from_mesh[3] - frame.eye;
    Turning turning = turning_of(model);
    uint triangle = links.x + 2 * hit.triangle;
    uvec3 vertices = uvec3(read_hit_meshes(triangle), read_hit_meshes(triangle + 1).x);
    vec3 reach = vec3(0.0);
    for (uint corner = 0; corner < 3; corner++) {
#define WORDS(texel) vertex_texel(links.w != 0, links.y + vertices[corner] * (VERTEX_WORDS / 2) + texel)
        vec4 start = uintBitsToFloat(uvec4(WORDS(0), WORDS(1)));
        uvec2 tangent = WORDS(5), color = WORDS(6);
        it.positions[corner] = model * start.xyz + origin;
        it.normals[corner] = turned_normal(turning, vec3(start.w, uintBitsToFloat(WORDS(2))));
        it.uvs[corner] = uintBitsToFloat(uvec4(WORDS(3), WORDS(4)));
        it.tangents[corner] = turned_tangent(turning, vec4(unpackSnorm2x16(tangent.x), unpackSnorm2x16(tangent.y)));
        it.colors[corner] = vec4(unpackUnorm2x16(color.x), unpackUnorm2x16(color.y));
        reach = max(reach, abs(start.xyz));
    }
    it.rounding = position_rounding_of(model, origin, reach);
    return it;
}
