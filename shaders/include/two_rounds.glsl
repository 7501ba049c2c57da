// Work that first counts and then writes has to find the same both times. A compiler may round two copies of one
// function differently, so both rounds are turns of one loop, which it is kept from unrolling.

#extension GL_EXT_control_flow_attributes : require

// `uniform_count` is any number below 2^31 that no compiler knows.
#define FOR_TWO_ROUNDS(round, uniform_count) [[dont_unroll]] for (uint round = 0; round < 2 - ((uniform_count) >> 31); round++)
