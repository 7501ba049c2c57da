// Every compute shader runs a row of threads. The frame graph cuts a long row into several dispatches,
// and says at the end of the push constants which part this one has.

#include "features.glsl"

#ifndef WORKGROUP_SIZE
#define WORKGROUP_SIZE 64
#endif
layout(local_size_x = WORKGROUP_SIZE) in;

SHARED uint THREADS_OFFSET = 120;  // the last 8 of the 128 bytes that every device has
#define THREADS_FIELD layout(offset = THREADS_OFFSET) uvec2 threads
#define THREAD_GLOBALS                                 \
    uint thread = threads.x + gl_GlobalInvocationID.x; \
    bool is_idle = thread >= threads.y

// A compute shader uses one of these two.
#define PUSH_CONSTANTS(Type, name)                                                \
    layout(push_constant) uniform PushBlock { Type name##_block; THREADS_FIELD; }; \
    THREAD_GLOBALS;                                                               \
    Type name = name##_block
#define NO_PUSH_CONSTANTS                                        \
    layout(push_constant) uniform PushBlock { THREADS_FIELD; }; \
    THREAD_GLOBALS
