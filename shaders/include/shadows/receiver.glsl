// All that the depth pre-pass has noted of where a receiver's rays start, and the queue of single rays.

#include "shadows/packet.glsl"
#include "shadows/start_record.glsl"

uniform SourceImage ray_facets;

vec4 fetch_facet(uvec3 place, uint receiver) {
    return texelFetch(ray_facets, pixel_of(place, receiver), SAMPLES > 1 ? int(place.z) : 0);
}

RayStart fetch_start(uvec3 place, uint receiver) {
    return unpack_start(fetch_origin(place, receiver).xyz, fetch_facet(place, receiver));
}

// Of the queues in counters.glsl.
struct QueueCapacities {
    uvec4 capacities;
};

// A single ray or a cone that a shaft has left open.
struct QueuedRay {
    uint pair;
    uint receiver;
    uint first_leg;  // PLAIN or LIFTED
};

uint pack_ray(QueuedRay ray) {
    return 128 * ray.pair + 2 * ray.receiver + ray.first_leg;
}

QueuedRay unpack_ray(uint bits) {
    return QueuedRay(bits / 128, bits / 2 % 64, bits % 2);
}
