// A GPU is filled by many threads with short loops, so there a team of threads shares each item of work. On a
// software device a team is one thread, and all of this compiles to nothing.
//
// Every thread of a workgroup, even an idle one, has to call `wait_for_team` and `post` equally often.

#include "dispatch.glsl"
#include "features.glsl"

uint member = gl_LocalInvocationID.x % TEAM_SIZE;
uint first_of_team = gl_LocalInvocationID.x - member;

shared uvec4 team_posts[WORKGROUP_SIZE];
uvec4 own_post;

// What the team has written to memory can be read afterwards.
void wait_for_team() {
    if (TEAM_SIZE > 1) {
        groupMemoryBarrier();
        barrier();
    }
}

// Tells the team a value, in place of the last one.
void post(uvec4 value) {
    own_post = value;
    if (TEAM_SIZE > 1) {
        wait_for_team();
        team_posts[gl_LocalInvocationID.x] = value;
        wait_for_team();
    }
}

uvec4 post_of(uint other) {
    return TEAM_SIZE > 1 ? team_posts[first_of_team + other] : own_post;
}

// Of the first `count` members.
uvec4 sum_of_posts(uint count) {
    uvec4 sum = uvec4(0);
    for (uint other = 0; other < count; other++) {
        sum += post_of(other);
    }
    return sum;
}
