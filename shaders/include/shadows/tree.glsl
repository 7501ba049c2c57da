// Walks the two-level tree of all that casts shadows, with no stack. `tree_table.rs` lays it out.
//
// A node is two texels: its centre with the link to follow if it is missed, and its half size with the link
// if it is touched. A link with the LEAF bit leads to a triangle or to a placed mesh.

#include "frame.glsl"
#include "shadows/triangle.glsl"
#include "table.glsl"

TABLE(uvec4, tree)

const uint LEAF = 0x80000000u;
const uint LEAVE_MESH = 0x7FFFFFFFu;
const uint GIVEN_UP = 0xFFFFFFFEu;
const uint WALKED_ALL = 0xFFFFFFFFu;

struct Walk {
    uint link;
    uint steps_left;
    // Of the placed mesh that it is in.
    mat4x3 relative_from_mesh;
    uint link_after;
    uint cut_out;  // 0 for a solid one
};

Walk start_walk(bool is_needed, uint most_steps) {
    return Walk(is_needed ? frame.scene_tree : WALKED_ALL, most_steps, mat4x3(0.0), WALKED_ALL, 0);
}

bool is_over(Walk walk) {
    return walk.link >= GIVEN_UP;
}

uint followed(Walk walk, uint link) {
    return link == LEAVE_MESH ? walk.link_after : link;
}

// Boxes are taken out of their mesh, rather than the shaft into it: a flattened mesh has no inverse.
// Only what is updated in place leaves the loop; see `visit_entry`.
void find_leaf(inout Walk walk, Shaft shaft) {
    mat3 axes = mat3(walk.relative_from_mesh);
    mat3 spans = mat3(abs(axes[0]), abs(axes[1]), abs(axes[2]));
    if (walk.link < LEAF) {
        do {
            uvec4 first = read_tree(walk.link);
            uvec4 second = read_tree(walk.link + 1);
            vec3 center = uintBitsToFloat(first.xyz);
            vec3 half_size = uintBitsToFloat(second.xyz);
            bool is_in_mesh = walk.link < frame.scene_tree;
            center = is_in_mesh ? axes * center + walk.relative_from_mesh[3] : center - frame.eye;
            half_size = is_in_mesh ? spans * half_size : half_size;
            uint link = followed(walk, touches(shaft, center - shaft.center, half_size) ? second.w : first.w);
            walk.link = --walk.steps_left == 0 ? GIVEN_UP : link;
        } while (walk.link < LEAF);
    }
}

// Goes on to the next leaf that the shaft touches. Returns whether that is a triangle, and then its
// shadow and its number in its mesh.
bool advance(inout Walk walk, Shaft shaft, out Shadow shadow, out uint triangle) {
    find_leaf(walk, shaft);
    uint leaf = is_over(walk) ? frame.scene_tree : walk.link - LEAF;
    bool is_triangle = leaf < frame.scene_tree;
    uvec4 a = read_tree(leaf);
    uvec4 b = read_tree(leaf + 1);
    uvec4 c = read_tree(leaf + 2);

    // As geometry.vert places them, so that a surface is where its own triangle is.
    mat3 corners = mat3(walk.relative_from_mesh) * mat3(uintBitsToFloat(a.xyz), uintBitsToFloat(b.xyz), uintBitsToFloat(c.xyz));
    vec3 origin = walk.relative_from_mesh[3];
    shadow = shadow_of(shaft, corners[0] + origin - shaft.center, corners[1] + origin - shaft.center, corners[2] + origin - shaft.center);
    triangle = b.w;

    if (is_triangle) {
        walk.link = followed(walk, a.w);
    } else if (!is_over(walk)) {
        uvec4 links = read_tree(leaf + 3);
        walk.relative_from_mesh = transpose(mat3x4(uintBitsToFloat(a), uintBitsToFloat(b), uintBitsToFloat(c)));
        walk.relative_from_mesh[3] -= frame.eye;
        walk.link = links.x;
        walk.link_after = links.y;
        walk.cut_out = links.z;
    }
    return is_triangle;
}
