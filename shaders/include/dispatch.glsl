// Every compute shader runs a row of threads. The frame graph cuts a long row into several dispatches,
// and says at the end of the push constants which part this one has.

#include "features.glsl"

#ifndef WORKGROUP_SIZE
#define WORKGROUP_SIZE 64
#endif
layout(local_size_x = WORKGROUP_SIZE) in;

// Lavapipe gives each of its threads one stretch of the workgroups. A shader whose stretches would differ in cost
// defines UNEVEN_WORK, and has its workgroups dealt out like cards.
uint workgroup_number() {
#ifdef UNEVEN_WORK
    const uint HANDS = 16;
    uint hand = gl_NumWorkGroups.x / HANDS;
    if (IS_SOFTWARE && gl_WorkGroupID.x < hand * HANDS) {
        return gl_WorkGroupID.x % hand * HANDS + gl_WorkGroupID.x / hand;
    }
#endif
    return gl_WorkGroupID.x;
}

#define THREADS_FIELD layout(offset = 120) uvec2 threads
#define THREAD_GLOBALS                                                                       \
    uint thread = threads.x + workgroup_number() * WORKGROUP_SIZE + gl_LocalInvocationID.x; \
    bool is_idle = thread >= threads.y

// A compute shader uses one of these two.
#define PUSH_CONSTANTS(Type, name)                                                \
    layout(push_constant) uniform PushBlock { Type name##_block; THREADS_FIELD; }; \
    THREAD_GLOBALS;                                                               \
    Type name = name##_block
#define NO_PUSH_CONSTANTS                                        \
    layout(push_constant) uniform PushBlock { THREADS_FIELD; }; \
    THREAD_GLOBALS
