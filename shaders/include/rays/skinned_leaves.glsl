// The triangles of deformed meshes, in the order of their BVHs' leaves. The leaves below a node are a run.

#include "geometry/skinned_vertex.glsl"
#include "table.glsl"

const uint RUN = 32;  // leaves in a run that has a box, and such runs in a long one

TABLE(uvec4, skinned_leaves)
TABLE(uint, skinned_vertices)
TABLE(vec4, run_boxes)

struct Box {
    vec3 low;
    vec3 high;
};

const Box NO_BOX = Box(vec3(3e38), vec3(-3e38));

Box united(Box a, Box b) {
    return Box(min(a.low, b.low), max(a.high, b.high));
}

vec3 skinned_position(uint vertex) {
    uint first = vertex * VERTEX_WORDS;
    return uintBitsToFloat(uvec3(read_skinned_vertices(first), read_skinned_vertices(first + 1), read_skinned_vertices(first + 2)));
}

mat3 corners_of(uint leaf) {
    uvec4 vertices = read_skinned_leaves(leaf);
    return mat3(skinned_position(vertices.x), skinned_position(vertices.y), skinned_position(vertices.z));
}

Box box_of_leaf(uint leaf) {
    mat3 corners = corners_of(leaf);
    return Box(min(corners[0], min(corners[1], corners[2])), max(corners[0], max(corners[1], corners[2])));
}

Box box_of_run(uint run) {
    return Box(read_run_boxes(2 * run).xyz, read_run_boxes(2 * run + 1).xyz);
}
