#version 460
// Deforms one vertex by its morph targets and its skin. `Posture` is its twin on the host, and
// `skin_vertices.rs` lays the tables out.

#include "dispatch.glsl"
#include "geometry/skinned_vertex.glsl"
#include "table.glsl"

struct SkinningWindow {
    uint first_vertex;  // that the binding shows
};
PUSH_CONSTANTS(SkinningWindow, window);

TABLE(uvec4, shapes)
TABLE(vec4, postures)
writeonly buffer Vertices { uint vertices[]; };

SHARED uint VERTEX_TEXELS = 5;
SHARED uint OFFSET_TEXELS = 3;

struct Skinned {
    vec3 position;
    vec3 normal;
    vec4 tangent;
};

vec3 unit_or(vec3 vector, vec3 otherwise) {
    vector /= max(max(abs(vector.x), abs(vector.y)), max(abs(vector.z), 1e-37));
    return dot(vector, vector) > 0.0 ? normalize(vector) : otherwise;
}

// The rows of its matrix.
mat3x4 joint_at(uint texel) {
    return mat3x4(read_postures(texel), read_postures(texel + 1), read_postures(texel + 2));
}

Skinned skinned(uint vertex) {
    uint first = vertex * VERTEX_TEXELS;
    uvec2 packed_tangent = read_shapes(first + 3).xy;
    uvec4 lists = read_shapes(first + 4);  // where its influences and its offsets start and end
    Skinned it = Skinned(
        uintBitsToFloat(read_shapes(first).xyz), uintBitsToFloat(read_shapes(first + 1).xyz),
        vec4(unpackSnorm2x16(packed_tangent.x), unpackSnorm2x16(packed_tangent.y)));

    for (uint texel = lists.z; texel < lists.w; texel += OFFSET_TEXELS) {
        uvec4 offset = read_shapes(texel);
        float weight = read_postures(offset.w).x;
        it.position += weight * uintBitsToFloat(offset.xyz);
        it.normal += weight * uintBitsToFloat(read_shapes(texel + 1).xyz);
        it.tangent.xyz += weight * uintBitsToFloat(read_shapes(texel + 2).xyz);
    }

    mat3x4 skin = mat3x4(lists.x < lists.y ? 0.0 : 1.0);
    for (uint texel = lists.x; texel < lists.y; texel++) {
        uvec4 influence = read_shapes(texel);
        skin += uintBitsToFloat(influence.y) * joint_at(influence.x);
    }
    mat3 matrix = transpose(mat3(skin));
    vec3 largest = max(abs(matrix[0]), max(abs(matrix[1]), abs(matrix[2])));
    mat3 shape = matrix / max(largest.x, max(largest.y, max(largest.z, 1e-30)));
    mat3 cofactors = mat3(cross(shape[1], shape[2]), cross(shape[2], shape[0]), cross(shape[0], shape[1]));
    float handedness = dot(shape[0], cofactors[0]) < 0.0 ? -1.0 : 1.0;
    return Skinned(vec4(it.position, 1.0) * skin, cofactors * it.normal * handedness, vec4(shape * it.tangent.xyz, it.tangent.w * handedness));
}

void store(uint word, uvec2 pair) {
    vertices[thread * VERTEX_WORDS + word] = pair.x;
    vertices[thread * VERTEX_WORDS + word + 1] = pair.y;
}

void main() {
    if (is_idle) {
        return;
    }
    uint vertex = window.first_vertex + thread;
    // In a flat mesh, this is its corner from 1 to 3. All three corners then come from one loop, which gives
    // neighbouring triangles the very same numbers, and so no cracks.
    uint corner = read_shapes(vertex * VERTEX_TEXELS).w;
    uint first = corner == 0 ? vertex : vertex + 1 - corner;
    Skinned own = Skinned(vec3(0.0), vec3(0.0), vec4(0.0));
    mat3 corners = mat3(0.0);
    for (uint i = 0; i < (corner == 0 ? 1 : 3); i++) {
        Skinned each = skinned(first + i);
        corners = mat3(corners[1], corners[2], each.position);
        if (first + i == vertex) {
            own = each;
        }
    }
    vec3 face = cross(unit_or(corners[1] - corners[0], vec3(0.0)), unit_or(corners[2] - corners[0], vec3(0.0)));
    uvec3 position = floatBitsToUint(own.position);
    uvec3 normal = floatBitsToUint(unit_or(corner == 0 ? own.normal : face, vec3(0.0, 1.0, 0.0)));
    vec3 tangent = unit_or(own.tangent.xyz, vec3(0.0));
    uvec4 uv = read_shapes(vertex * VERTEX_TEXELS + 2);
    store(0, position.xy);
    store(2, uvec2(position.z, normal.x));
    store(4, normal.yz);
    store(6, uv.xy);
    store(8, uv.zw);
    store(10, uvec2(packSnorm2x16(tangent.xy), packSnorm2x16(vec2(tangent.z, own.tangent.w))));
    store(12, read_shapes(vertex * VERTEX_TEXELS + 3).zw);
}
