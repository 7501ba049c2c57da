// The trace interface. A program that uses it is compiled with TRAVERSED, for our own BVH, or QUERIED, for ray query.
//
//     bool is_blocked(RayStart start, Target target, inout vec2 counts)    any hit
//     Hit closest_hit(Ray ray)                                             only in a frame that traces hits

#ifdef QUERIED
#include "rays/queried_hit.glsl"
#include "rays/queried_ray.glsl"
#else
#include "rays/bvh_hit.glsl"
#include "rays/bvh_ray.glsl"
#endif
