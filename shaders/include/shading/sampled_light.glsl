// The light equation's integral over a light with a size, by plain rays. It is what `--culling none` draws and `verify`
// trusts, so it takes no shortcut: half the rays go to points of the light and half where the BSDF sends them, weighted
// by Veach's balance heuristic.

#include "batch.glsl"
#include "bsdf/bsdf.glsl"
#include "shadows/visibility.glsl"

// Of each kind, in all rounds together.
SHARED uint MOST_PLAIN_RAYS = 256;

// As `bsdf_weights`, times the fade and what is seen. `origin` is relative to the eye.
vec4 sampled_weights(Bsdf bsdf, vec3 origin, Visibility visibility, Incident light, Target target, vec2 jitter, inout vec2 counts) {
    Silhouette it = silhouette_of(target, origin);
    uint count = (rays_for(brightness_of(light, target, 1.0), MOST_PLAIN_RAYS) + batch.rounds - 1) / batch.rounds;
    bool is_in_front = dot(bsdf.normal, it.center) + support(target, bsdf.normal) > 0.0;
    uint turns = light.fade > 0.0 && is_in_front ? (has_size(target) ? 2 * count : 1) : 0;

    vec4 sum = vec4(0.0);
    uint turn = 0;
    if (turns > 0) {
        do {
            uint index = turn / 2 * batch.rounds + batch.round;
            vec2 random = lattice_point(index, count * batch.rounds, jitter);
            vec3 scattered = sample_bsdf(bsdf, vec3(random.yx, fract(float(index) * 0.4142136 + jitter.x)));
            vec3 met = place_towards(it, scattered);
            bool is_scattered = turn % 2 == 1;
            vec3 way = way_to(it, is_scattered ? met.xy : sample_place(it, random));
            Incident ray = incident_on(bsdf.normal, light.color, vec3(0.0), 1.0, way, inversesqrt(dot(way, way) + 1e-30));
            bool is_lit = turn < turns && ray.in_front > 0.0 && (!is_scattered || (met.z > 0.0 && is_on(it, met.xy)));

            float density = float(count) * (silhouette_pdf(it, way) + bsdf_pdf(bsdf, way * ray.inverse_distance));
            Target point = point_of(target, origin, way);
            point.casts_shadows = point.casts_shadows && is_lit;
            bool counts_in = is_seen(visibility, point, counts) && is_lit;
            sum += counts_in ? bsdf_weights(bsdf, ray) * (has_size(target) ? light.radiance / density : light.fade) : vec4(0.0);
        } while (++turn < turns);
    }
    return sum;
}
