// From any one point, a light with a size looks like a flat rectangle or ellipse. A place on it runs from -1 to 1.

#include "lights/incident.glsl"
#include "math.glsl"
#include "rays/target.glsl"

struct Silhouette {
    vec3 center;  // from the point
    vec3 across;
    vec3 up;
    bool is_rectangle;
};

// `origin` is relative to the eye. A ball's silhouette lies in the plane through its centre, and so is larger than it.
Silhouette silhouette_of(Target target, vec3 origin) {
    vec3 way = target.place.xyz - target.place.w * origin;
    float distance_squared = dot(way, way) + 1e-30;
    float radius = target.radius * inversesqrt(max(1.0 - target.place.w * target.radius * target.radius / distance_squared, 1e-4));
    float level_squared = dot(way.xz, way.xz);
    vec3 level = level_squared > 1e-12 * distance_squared ? vec3(-way.z, 0.0, way.x) * inversesqrt(level_squared) : vec3(1.0, 0.0, 0.0);
    vec3 up = cross(level, way) * inversesqrt(distance_squared);
    return Silhouette(way, target.across + radius * level, target.up + radius * up, target.is_rectangle);
}

vec3 way_to(Silhouette it, vec2 place) {
    return it.center + place.x * it.across + place.y * it.up;
}

// Where a direction meets its plane, and in z how many times the direction's length away.
vec3 place_towards(Silhouette it, vec3 direction) {
    vec3 normal = cross(it.across, it.up);
    vec3 volumes = vec3(dot(direction, cross(it.up, it.center)), dot(direction, cross(it.center, it.across)), dot(it.center, normal));
    float rate = dot(direction, normal);
    return rate != 0.0 ? volumes / rate : vec3(0.0);
}

bool is_on(Silhouette it, vec2 place) {
    return it.is_rectangle ? max(abs(place.x), abs(place.y)) <= 1.0 : dot(place, place) <= 1.0;
}

// Its radius over its distance.
float angular_size(Incident light, Target shape) {
    vec2 squares = vec2(dot(shape.across, shape.across), dot(shape.up, shape.up));
    return light.inverse_distance * (shape.radius + (HAS_AREAS ? sqrt(shape.is_rectangle ? squares.x + squares.y : max(squares.x, squares.y)) : 0.0));
}

// What it gives a white surface with `n_dot_l`. From nearby its centre says little of that, and this is a bound.
float brightness_of(Incident light, Target shape, float n_dot_l) {
    return largest(light.color) * (angular_size(light, shape) > 0.5 ? PI * light.radiance : light.fade * n_dot_l);
}

// Of either coordinate of a place.
float place_variance(Silhouette it) {
    return it.is_rectangle ? 1.0 / 3.0 : 0.25;
}

// Point number `index` of a Fibonacci lattice of `count` in the unit square, shifted by `jitter`.
vec2 lattice_point(uint index, uint count, vec2 jitter) {
    return vec2((float(index) + jitter.x) / float(count), fract(float(index) * 0.618034 + jitter.y));
}

// Evenly by area, from the unit square.
vec2 sample_place(Silhouette it, vec2 random) {
    return it.is_rectangle ? 2.0 * random - 1.0 : sqrt(random.x) * cos_sin(random.y);
}

// The density of the directions to those places, per steradian.
float silhouette_pdf(Silhouette it, vec3 way) {
    float distance = length(way);
    return distance * distance * distance / ((it.is_rectangle ? 4.0 : PI) * abs(dot(it.center, cross(it.across, it.up))) + 1e-37);
}

// The point of the light that `way` leads to. From inside a ball nothing is in the way.
Target point_of(Target target, vec3 origin, vec3 way) {
    vec3 center = target.place.xyz - origin;
    float along = dot(way, center) / dot(way, way);
    vec3 aside = center - along * way;
    float depth = sqrt(max(target.radius * target.radius - dot(aside, aside), 0.0) / dot(way, way));
    float share = target.radius > 0.0 ? along - depth : 0.99999;
    vec4 place = target.place.w > 0.0 ? vec4(origin + share * way, 1.0) : vec4(normalize(way), 0.0);
    bool is_outside = share > 0.0 || target.place.w == 0.0;
    return round_target(has_size(target) ? place : target.place, target.casts_shadows && (is_outside || !has_size(target)), 0.0);
}
