// A depth-first traversal through the tree of groups that needs no stack, alone or as a team.

#include "team.glsl"

// A team's members all traversal the groups before this one, and share out the subtrees from there on.
const uint FIRST_SHARED_OUT = 256;
const uint TRAVERSAL_DONE = 0;

// The next group of a depth-first traversal that does not enter `group`.
uint after(uint group) {
    uint next = (group + 1) >> findLSB(group + 1);
    return next == 1 ? TRAVERSAL_DONE : next;
}

bool is_own(uint group) {
    return (group >> max(findMSB(group) - findMSB(FIRST_SHARED_OUT), 0)) % TEAM_SIZE == member;
}
