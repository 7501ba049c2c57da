// Traverses the two-level BVH of all that casts shadows, with no stack. `bvh_table.rs` lays it out.
//
// A node is two texels: its centre with the link to follow if it is missed, and its half size with the link
// if it is touched. A link with the LEAF bit leads to a triangle or to a placed mesh.

#include "frame.glsl"
#include "rays/body.glsl"
#include "rays/triangle.glsl"
#include "table.glsl"

TABLE(uvec4, bvh)

const uint LEAF = 0x80000000u;
const uint LEAVE_MESH = 0x7FFFFFFFu;
const uint TRAVERSED_ALL = 0xFFFFFFFFu;
const uint ANY_STEPS = ~0u;

// The instance that a traversal is in.
struct Placement {
    uint leaf;  // of the TLAS
    mat4x3 relative_from_mesh;
    uint link_after;
    uint alpha_mask;  // 0 for a solid one
    uint instance;    // in the draw list
    uint body;
};

// With no steps left it pauses. Its link and its placement's leaf are then all that is needed to go on.
struct Traversal {
    uint link;
    uint steps_left;
    uint last_leaf;  // that `advance` came to
    Placement placement;
};

// From a leaf's four texels.
Placement placement_of(uint leaf, uvec4 x, uvec4 y, uvec4 z, uvec4 links) {
    mat4x3 transform = transpose(mat3x4(uintBitsToFloat(x), uintBitsToFloat(y), uintBitsToFloat(z)));
    uint body = body_of(transform);
    transform[3] -= frame.eye;
    return Placement(leaf, transform, links.y, links.z, links.w, body);
}

Traversal start_traversal(bool is_needed, uint most_steps) {
    Placement none = Placement(frame.tlas, mat4x3(0.0), TRAVERSED_ALL, 0, 0, NO_BODY);
    return Traversal(is_needed ? frame.tlas : TRAVERSED_ALL, most_steps, frame.tlas, none);
}

Traversal resume_traversal(uint link, uint leaf, uint most_steps) {
    return Traversal(link, most_steps, frame.tlas, placement_of(leaf, read_bvh(leaf), read_bvh(leaf + 1), read_bvh(leaf + 2), read_bvh(leaf + 3)));
}

bool is_over(Traversal traversal) {
    return traversal.link == TRAVERSED_ALL || traversal.steps_left == 0;
}

uint followed(Traversal traversal, uint link) {
    return link == LEAVE_MESH ? traversal.placement.link_after : link;
}

// Boxes are taken out of their mesh, rather than the shaft into it: a flattened mesh has no inverse.
// Only what is updated in place leaves the loop; see light_loop.glsl.
void find_leaf(inout Traversal traversal, Shaft shaft) {
    mat3 axes = mat3(traversal.placement.relative_from_mesh);
    mat3 spans = mat3(abs(axes[0]), abs(axes[1]), abs(axes[2]));
    if (traversal.link < LEAF && traversal.steps_left > 0) {
        do {
            uvec4 first = read_bvh(traversal.link);
            uvec4 second = read_bvh(traversal.link + 1);
            vec3 center = uintBitsToFloat(first.xyz);
            vec3 half_size = uintBitsToFloat(second.xyz);
            bool is_in_mesh = traversal.link < frame.tlas;
            center = is_in_mesh ? axes * center + traversal.placement.relative_from_mesh[3] : center - frame.eye;
            half_size = is_in_mesh ? spans * half_size : half_size;
            traversal.link = followed(traversal, touches(shaft, center - shaft.center, half_size) ? second.w : first.w);
            traversal.steps_left--;
        } while (traversal.link < LEAF && traversal.steps_left > 0);
    }
}

// Goes on to the next leaf that the shaft touches. Returns whether that is a triangle, and then its
// corners, relative to the shaft's centre, and its number in its mesh.
bool advance(inout Traversal traversal, Shaft shaft, out mat3 corners, out uint triangle) {
    find_leaf(traversal, shaft);
    uint leaf = is_over(traversal) ? frame.tlas : traversal.link - LEAF;
    bool is_triangle = leaf < frame.tlas;
    uvec4 a = read_bvh(leaf);
    uvec4 b = read_bvh(leaf + 1);
    uvec4 c = read_bvh(leaf + 2);

    // As geometry.vert places them, so that a surface is where its own triangle is.
    corners = mat3(traversal.placement.relative_from_mesh) * mat3(uintBitsToFloat(a.xyz), uintBitsToFloat(b.xyz), uintBitsToFloat(c.xyz));
    vec3 origin = traversal.placement.relative_from_mesh[3];
    corners = mat3(corners[0] + origin - shaft.center, corners[1] + origin - shaft.center, corners[2] + origin - shaft.center);
    triangle = b.w;
    traversal.last_leaf = leaf;

    if (is_triangle) {
        traversal.link = followed(traversal, a.w);
    } else if (!is_over(traversal)) {
        uvec4 links = read_bvh(leaf + 3);
        traversal.placement = placement_of(leaf, a, b, c, links);
        traversal.link = links.x;
    }
    return is_triangle;
}
