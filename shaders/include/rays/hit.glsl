// A ray that looks for its closest hit, and what it finds.

// What a TLAS for hits notes of an instance. The first two are the kinds of surface that a ray can ask for.
SHARED uint OPAQUE_SURFACES = 1;
SHARED uint TRANSPARENT_SURFACES = 2;  // blended ones, and glass
SHARED uint INSTANCE_HIDES_BACK = 4;
SHARED uint INSTANCE_IS_MIRRORED = 8;
// In our own BVH those lie above the place of its alpha mask.
SHARED uint INSTANCE_FLAGS_SHIFT = 28;

const uint ALL_SURFACES = OPAQUE_SURFACES | TRANSPARENT_SURFACES;
const uint NO_INSTANCE = ~0u;

struct Ray {
    vec3 origin;     // relative to the eye
    vec3 direction;  // of length 1
    float near;      // a hit lies between these two distances
    float far;
    uint kinds;
    bool culls_backs;  // as the rasteriser does, where the material hides them
};

struct Hit {
    float distance;
    uint instance;      // in the draw list
    uint triangle;      // in its mesh
    vec2 barycentrics;  // the weights of the second and third corners
    bool is_front;      // in its mesh, so that mirroring an instance does not change it
};

Hit miss_of(Ray ray) {
    return Hit(ray.far, NO_INSTANCE, 0, vec2(0.0), true);
}

bool is_found(Hit hit) {
    return hit.instance != NO_INSTANCE;
}

vec3 corner_weights(vec2 barycentrics) {
    return vec3(1.0 - barycentrics.x - barycentrics.y, barycentrics);
}
