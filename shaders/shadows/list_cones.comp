#version 460
// Queues a cone for each receiver in a pair's penumbra. It has the threads of trace_shafts.comp.

#include "counters.glsl"
#include "dispatch.glsl"
#include "shadows/receiver.glsl"

NO_PUSH_CONSTANTS;
uniform CapacityBlock { QueueCapacities room; };
TABLE(uint, queue)
buffer Penumbrae { Penumbra penumbrae[]; };
writeonly buffer Cones { uint cones[]; };  // see `QueuedRay`

void main() {
    uint pair = thread / TEAM_SIZE;
    if (pair >= read_queue(0) || thread % TEAM_SIZE != 0) {
        return;
    }
    uvec2 receivers = penumbrae[pair].receivers;
    uint count = count_of(receivers);
    uint first = count > 0 ? atomicAdd(counters.queued[CONE_QUEUE], count) : 0;
    penumbrae[pair].first = first;
    for (uint cone = first; cone < min(first + count, room.capacities[CONE_QUEUE]); cone++) {
        uint receiver = first_of(receivers);
        receivers ^= bit_of(receiver);
        cones[cone] = pack_ray(QueuedRay(pair, receiver, PLAIN));
    }
}
