#version 460
#pragma vertex geometry/geometry.vert
// Leaves only depth, for finding the instances that are hidden.

#include "surface/fragment.glsl"

void main() {
    if (is_absent()) {
        discard;
    }
}
