//! How much of a light with a size gets past the casters, by many plain rays. The light's motion must have
//! been applied.

use glam::Vec3;

use super::casters::{Blocker, Casters};
use super::sight::Hit;
use crate::scene::lighting::emitter::{Emitter, LightSample};
use crate::scene::{Light, Terms};

/// Rays to a large light.
const MOST_RAYS: u32 = 512;
/// A ray ends short of the light by this share, so that a surface that the light lies on is not in the way.
const SHORT: f64 = 1e-4;

impl Casters {
    /// From 0 to 1: the share of the lux from `light` that gets to `hit`. It is 1 if there is none to block.
    pub fn share_seen(&self, hit: &Hit, light: &Light) -> f32 {
        let Some(emitter) = Emitter::new(light, hit.surface.position) else {
            return f32::from(!self.block(hit, light));
        };
        let (mut seen, mut all) = (0.0, 0.0);
        for sample in emitter.samples(emitter.sample_count(MOST_RAYS)) {
            let weight = sample.projected_on(hit.surface.normal);
            all += weight;
            if weight > 0.0 && self.sees(hit, light, &sample) {
                seen += weight;
            }
        }
        if all > 0.0 { (seen / all) as f32 } else { 1.0 }
    }

    /// What `light` adds at `hit`, shadows included, or `None` if it does not reach there.
    pub fn lit_by(&self, hit: &Hit, light: &Light, to_eye: Vec3) -> Option<Terms> {
        let terms =
            hit.surface.lit_through(light, to_eye, MOST_RAYS, |sample| self.sees(hit, light, sample))?;
        let is_point = light.half_size().x == 0.0;
        Some(if is_point && terms != terms.in_shadow() && self.block(hit, light) {
            terms.in_shadow()
        } else {
            terms
        })
    }

    /// Something that hides a part of `light` from `hit`.
    pub fn partial_blocker(&self, hit: &Hit, light: &Light) -> Option<Blocker> {
        let Some(emitter) = Emitter::new(light, hit.surface.position) else {
            return self.blocker(hit, light);
        };
        let mut samples = emitter.samples(emitter.sample_count(MOST_RAYS));
        samples.find_map(|sample| {
            let part =
                part_of(light, hit, &sample).filter(|_| sample.projected_on(hit.surface.normal) > 0.0)?;
            self.blocker(hit, &part)
        })
    }

    fn sees(&self, hit: &Hit, light: &Light, sample: &LightSample) -> bool {
        part_of(light, hit, sample).is_none_or(|part| !self.block(hit, &part))
    }
}

/// A light with no size where `sample` ends. `None` if nothing can be in the way of it.
fn part_of(light: &Light, hit: &Hit, sample: &LightSample) -> Option<Light> {
    (light.casts_shadows && sample.distance > 0.0).then(|| match sample.distance.is_finite() {
        true => {
            let way = sample.to_light * sample.distance * (1.0 - SHORT);
            Light::point((hit.surface.position.as_dvec3() + way).as_vec3())
        }
        false => Light::directional(-sample.to_light.as_vec3()),
    })
}
