// A body is the instances that share one transform, such as the parts of a model that differ only in material. It is
// known by a hash of that, as the instance's number is lost where draws are culled. `Instance::body` is its twin.

const uint NO_BODY = ~0u;

uvec3 hashed(uvec3 hash, vec3 column) {
    hash = (hash ^ floatBitsToUint(column)) * 0x9E3779B1u;
    return hash ^ (hash >> 15);
}

// 24 bits, which a float and an instance of the device's own BVH can hold.
uint body_of(mat4x3 world_from_mesh) {
    uvec3 hash = hashed(hashed(uvec3(1, 2, 3), world_from_mesh[0]), world_from_mesh[1]);
    hash = hashed(hashed(hash, world_from_mesh[2]), world_from_mesh[3]);
    return (hash.x + hash.y + hash.z) >> 8;
}
