// Traverses the two-level BVH of all that casts shadows, with no stack. `bvh_table.rs` lays it out.
//
// A node is two texels: its centre with the link to follow if it is missed, and its half size with the link
// if it is touched. A link with the LEAF bit leads to a triangle or to a placed mesh.

#include "frame.glsl"
#include "rays/triangle.glsl"
#include "table.glsl"

TABLE(uvec4, bvh)

const uint LEAF = 0x80000000u;
const uint LEAVE_MESH = 0x7FFFFFFFu;
const uint GIVEN_UP = 0xFFFFFFFEu;
const uint TRAVERSED_ALL = 0xFFFFFFFFu;

struct Traversal {
    uint link;
    uint steps_left;
    // Of the placed mesh that it is in.
    mat4x3 relative_from_mesh;
    uint link_after;
    uint alpha_mask;  // 0 for a solid one
};

Traversal start_traversal(bool is_needed, uint most_steps) {
    return Traversal(is_needed ? frame.tlas : TRAVERSED_ALL, most_steps, mat4x3(0.0), TRAVERSED_ALL, 0);
}

bool is_over(Traversal traversal) {
    return traversal.link >= GIVEN_UP;
}

uint followed(Traversal traversal, uint link) {
    return link == LEAVE_MESH ? traversal.link_after : link;
}

// Boxes are taken out of their mesh, rather than the shaft into it: a flattened mesh has no inverse.
// Only what is updated in place leaves the loop; see `visit_entry`.
void find_leaf(inout Traversal traversal, Shaft shaft) {
    mat3 axes = mat3(traversal.relative_from_mesh);
    mat3 spans = mat3(abs(axes[0]), abs(axes[1]), abs(axes[2]));
    if (traversal.link < LEAF) {
        do {
            uvec4 first = read_bvh(traversal.link);
            uvec4 second = read_bvh(traversal.link + 1);
            vec3 center = uintBitsToFloat(first.xyz);
            vec3 half_size = uintBitsToFloat(second.xyz);
            bool is_in_mesh = traversal.link < frame.tlas;
            center = is_in_mesh ? axes * center + traversal.relative_from_mesh[3] : center - frame.eye;
            half_size = is_in_mesh ? spans * half_size : half_size;
            uint link = followed(traversal, touches(shaft, center - shaft.center, half_size) ? second.w : first.w);
            traversal.link = --traversal.steps_left == 0 ? GIVEN_UP : link;
        } while (traversal.link < LEAF);
    }
}

// Goes on to the next leaf that the shaft touches. Returns whether that is a triangle, and then its
// shadow and its number in its mesh.
bool advance(inout Traversal traversal, Shaft shaft, out Shadow shadow, out uint triangle) {
    find_leaf(traversal, shaft);
    uint leaf = is_over(traversal) ? frame.tlas : traversal.link - LEAF;
    bool is_triangle = leaf < frame.tlas;
    uvec4 a = read_bvh(leaf);
    uvec4 b = read_bvh(leaf + 1);
    uvec4 c = read_bvh(leaf + 2);

    // As geometry.vert places them, so that a surface is where its own triangle is.
    mat3 corners = mat3(traversal.relative_from_mesh) * mat3(uintBitsToFloat(a.xyz), uintBitsToFloat(b.xyz), uintBitsToFloat(c.xyz));
    vec3 origin = traversal.relative_from_mesh[3];
    shadow = shadow_of(shaft, corners[0] + origin - shaft.center, corners[1] + origin - shaft.center, corners[2] + origin - shaft.center);
    triangle = b.w;

    if (is_triangle) {
        traversal.link = followed(traversal, a.w);
    } else if (!is_over(traversal)) {
        uvec4 links = read_bvh(leaf + 3);
        traversal.relative_from_mesh = transpose(mat3x4(uintBitsToFloat(a), uintBitsToFloat(b), uintBitsToFloat(c)));
        traversal.relative_from_mesh[3] -= frame.eye;
        traversal.link = links.x;
        traversal.link_after = links.y;
        traversal.alpha_mask = links.z;
    }
    return is_triangle;
}
