#version 460
// Keeps, in their order, the instances of a draw call that may be seen. One workgroup works on one call.

SHARED uint THREADS_PER_CALL = 32;
#define WORKGROUP_SIZE THREADS_PER_CALL
#include "counters.glsl"
#include "dispatch.glsl"
#include "frame.glsl"
#include "geometry/depth_tiles.glsl"
#include "table.glsl"

// A call is four texels: the box around its mesh with its first instance and how many it has, and the box around
// those with its first place among the survivors and how many corners it draws.
TABLE(uvec4, calls)
TABLE(vec4, instances)
TABLE(uint, fine_depths)
TABLE(uint, coarse_depths)
writeonly buffer Survivors { vec4 survivors[]; };
writeonly buffer Commands { uvec4 commands[]; };

struct InstanceCulling {
    vec2 picture;
    float first_row;  // of the band
    uint first_call;
};
PUSH_CONSTANTS(InstanceCulling, culling);

SHARED uint INSTANCES_PER_THREAD = 16;
// A box over more tiles than this is looked for in coarse ones, or else kept.
SHARED uint MOST_DEPTH_TILES = 64;
// Of a number's size: more than placing a vertex and interpolating its depth can round it by.
const float RELATIVE_ERROR = 1e-5;

const uint MAY_BE_SEEN = 0;
const uint OUTSIDE = 1;   // the band
const uint OCCLUDED = 2;  // wholly behind what the occluders drew

shared uint kept_by[WORKGROUP_SIZE];

uint fine_or_coarse_depth(uvec2 tile, bool is_coarse) {
    uvec2 fine = tiles_over(frame.size);
    return is_coarse ? read_coarse_depths(tile.y * tiles_over(fine).x + tile.x) : read_fine_depths(tile.y * fine.x + tile.x);
}

uint count_from(uvec2 first, uvec2 last) {
    return (last.x - first.x + 1) * (last.y - first.y + 1);
}

// Of a box. It is conservative: only MAY_BE_SEEN can be wrong.
uint visibility(mat3 model, vec3 origin, vec3 low, vec3 high) {
    vec3 offset = origin - frame.eye;
    vec3 rounding = RELATIVE_ERROR * (mat3(abs(model[0]), abs(model[1]), abs(model[2])) * max(abs(low), abs(high)) + abs(offset));
    vec3 half_size = 0.5 * (high - low);
    mat4 to_clip = frame.clip_from_relative;
    vec4 center = to_clip * vec4(model * (low + half_size) + offset, 1.0);
    mat3x4 axes = mat3x4(to_clip) * mat3(model[0] * half_size.x, model[1] * half_size.y, model[2] * half_size.z);
    vec4 error_bound = mat3x4(abs(to_clip[0]), abs(to_clip[1]), abs(to_clip[2])) * rounding;

    vec3 least = vec3(3e38);
    vec3 most = vec3(-3e38);
    bool is_ahead = true;
    for (uint i = 0; i < 8; i++) {
        vec4 corner = center + axes * (vec3(uvec3(i, i >> 1, i >> 2) & 1) * 2.0 - 1.0);
        is_ahead = is_ahead && corner.w > 2.0 * error_bound.w;
        vec3 seen = corner.xyz / corner.w;
        vec3 slack = 2.0 * (error_bound.xyz + abs(seen) * error_bound.w) / corner.w;
        least = min(least, seen - slack);
        most = max(most, seen + slack);
    }
    // A pixel more on each side, for corners that are snapped to the rasteriser's grid.
    vec2 top_left = (0.5 * least.xy + 0.5) * culling.picture - vec2(0.0, culling.first_row) - 1.0;
    vec2 bottom_right = (0.5 * most.xy + 0.5) * culling.picture - vec2(0.0, culling.first_row) + 1.0;
    bool is_outside = any(lessThan(bottom_right, vec2(0.0))) || any(greaterThan(top_left, vec2(frame.size)));

    uvec2 first = uvec2(clamp(top_left, vec2(0.0), vec2(frame.size - 1))) / DEPTH_TILE_SIDE;
    uvec2 last = uvec2(clamp(bottom_right, vec2(0.0), vec2(frame.size - 1))) / DEPTH_TILE_SIDE;
    bool is_coarse = count_from(first, last) > MOST_DEPTH_TILES;
    first = is_coarse ? first / DEPTH_TILE_SIDE : first;
    last = is_coarse ? last / DEPTH_TILE_SIDE : last;
    float nearest = most.z * (1.0 + 10.0 * RELATIVE_ERROR) + 1e-30;
    bool is_covered = is_ahead && !is_outside && count_from(first, last) <= MOST_DEPTH_TILES;
    for (uvec2 tile = first; is_covered && tile.y <= last.y; tile = tile.x < last.x ? tile + uvec2(1, 0) : uvec2(first.x, tile.y + 1)) {
        is_covered = uintBitsToFloat(fine_or_coarse_depth(tile, is_coarse)) > nearest;
    }
    return is_covered ? OCCLUDED : is_ahead && is_outside ? OUTSIDE : MAY_BE_SEEN;
}

void main() {
    uint call = 4 * (culling.first_call + thread / WORKGROUP_SIZE);
    uint lane = gl_LocalInvocationID.x;
    uvec4 mesh_low = read_calls(call);
    uvec4 mesh_high = read_calls(call + 1);
    uvec4 all_low = read_calls(call + 2);
    uvec4 all_high = read_calls(call + 3);
    uint of_all = visibility(mat3(1.0), vec3(0.0), uintBitsToFloat(all_low.xyz), uintBitsToFloat(all_high.xyz));
    uint skipped = min(lane * INSTANCES_PER_THREAD, mesh_high.w);
    uint own = is_idle ? 0 : min(mesh_high.w - skipped, INSTANCES_PER_THREAD);
    uint count = of_all == MAY_BE_SEEN ? own : 0;
    uint first = mesh_low.w + skipped;

    uint kept = 0;
    uint occluded = of_all == OCCLUDED ? own : 0;
    for (uint i = 0; i < count; i++) {
        vec4 a = read_instances(3 * (first + i));
        vec4 b = read_instances(3 * (first + i) + 1);
        vec4 c = read_instances(3 * (first + i) + 2);
        mat3 model = mat3(a.xyz, vec3(a.w, b.xy), vec3(b.zw, c.x));
        uint of_one = visibility(model, c.yzw, uintBitsToFloat(mesh_low.xyz), uintBitsToFloat(mesh_high.xyz));
        kept |= uint(of_one == MAY_BE_SEEN) << i;
        occluded += uint(of_one == OCCLUDED);
    }
    if (occluded > 0) {
        atomicAdd(counters.occluded_instances, occluded);
    }
    kept_by[lane] = bitCount(kept);
    barrier();

    uint place = 0;
    for (uint other = 0; other < lane; other++) {
        place += kept_by[other];
    }
    for (; kept != 0; kept &= kept - 1, place++) {
        for (uint texel = 0; texel < 3; texel++) {
            survivors[3 * (all_low.w + place) + texel] = read_instances(3 * (first + findLSB(kept)) + texel);
        }
    }
    // With indices or without, a command starts with its corners and its instances, and the rest is 0.
    if (lane == WORKGROUP_SIZE - 1 && !is_idle) {
        commands[2 * (call / 4)] = uvec4(all_high.w, place, 0, 0);
        commands[2 * (call / 4) + 1] = uvec4(0);
    }
}
