#version 460
// Turns a batch's count in one queue into the dispatches that work it off, and clears it for the next.

#include "counters.glsl"
#include "dispatch.glsl"

struct QueueCapacity {
    uint queue;
    uint capacity;
    uint team_size;  // the threads for each item
    uint per_dispatch;  // in threads
};
PUSH_CONSTANTS(QueueCapacity, room);
// The count, and then each dispatch's workgroups.
writeonly buffer Dispatches { uvec4 dispatches[]; };

void main() {
    if (is_idle) {
        return;
    }
    uint count = counters.queued[room.queue];
    counters.queued[room.queue] = 0;
    counters.most_queued[room.queue] = max(counters.most_queued[room.queue], count);
    if (counters.most_queued[room.queue] > room.capacity) {
        counters.overflow = 1;
    }
    // A frame that will be drawn again traces nothing more.
    count = counters.overflow == 0 ? count : 0;
    dispatches[0] = uvec4(count, 0, 0, 0);
    count *= room.team_size;
    for (uint i = 0; i * room.per_dispatch < room.capacity * room.team_size; i++) {
        uint threads = min(count - min(count, i * room.per_dispatch), room.per_dispatch);
        // One idle workgroup has a software device compile the shader with the first frame.
        dispatches[1 + i] = uvec4(max((threads + WORKGROUP_SIZE - 1) / WORKGROUP_SIZE, uint(i == 0)), 1, 1, 0);
    }
}
