//! The light equation on the host, one light at a time. The physical model's part is in `physical.rs`.

use std::f32::consts::PI;
use std::f64::consts::TAU;

use glam::{DVec3, Vec3};

use super::emitter::{Emitter, LightSample, frame_around, lattice, on_ring};
use super::photometry::LUMINANCE;
use super::physical::PhysicalPoint;
use crate::scene::{Ambient, ColorSpace, Environment, Light, Shading, Terms};

/// Directions in which a large light is evaluated.
const MOST_SAMPLES: u32 = 1024;
/// 1 − cos of the half-width of the narrowest highlight.
const SHARPEST: f64 = 1e-6;

/// A point of a surface, with its material's textures applied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SurfacePoint {
    pub position: Vec3,
    pub normal: Vec3,
    /// Ka, Kd and Ks.
    pub returns: Terms,
    pub emissive: Vec3,
    pub shininess: f32,
    pub opacity: f32,
    /// Under physical shading, in place of Kd, Ks and the shininess.
    pub physical: Option<PhysicalPoint>,
    /// The scene's, which lights depend on.
    pub shading: Shading,
    pub color_space: ColorSpace,
}

impl SurfacePoint {
    /// What the scene's ambient light adds.
    pub fn lit_by_ambient(&self, ambient: Ambient) -> Vec3 {
        self.returns.ambient * ambient.color * ambient.intensity
    }

    /// What the environment adds.
    pub fn lit_by_environment(&self, environment: &Environment, to_eye: Vec3) -> Terms {
        match &self.physical {
            Some(physical) => physical.reflects_all_around(self.normal, to_eye, environment),
            None => Terms {
                ambient: self.returns.ambient * environment.blurred(self.normal, 1.0),
                ..Terms::default()
            },
        }
    }

    /// Before exposure and tone mapping, given the sum of what the `lights` and the environment add.
    pub fn color(&self, ambient: Ambient, lights: Terms, to_eye: Vec3) -> Vec3 {
        let uncoated = 1.0 - self.physical.map_or(0.0, |it| it.coat_share(to_eye));
        self.emissive * uncoated + self.lit_by_ambient(ambient) + lights.sum()
    }

    /// What `light` adds unless it is blocked, or `None` if it does not reach here. Its motion must have
    /// been applied, and `to_eye` has length 1.
    pub fn lit_by(&self, light: &Light, to_eye: Vec3) -> Option<Terms> {
        self.lit_through(light, to_eye, MOST_SAMPLES, |_| true)
    }

    /// The lux that `light` gives it unless it is blocked.
    pub fn lux_from(&self, light: &Light) -> f32 {
        let (fade, to_center) = light.fade_at(self.position, self.shading);
        if fade <= 0.0 {
            return 0.0;
        }
        let cosine = light.mean_cosine(self.position, self.normal, to_center, MOST_SAMPLES);
        PI * self.arriving(light, fade).dot(LUMINANCE) * cosine
    }

    /// The lux that the environment gives it.
    pub fn lux_from_environment(&self, environment: &Environment) -> f32 {
        PI * environment.blurred(self.normal, 1.0).dot(LUMINANCE)
    }

    /// As [`Self::lit_by`], from those parts of a light with a size that pass `is_seen`.
    pub(in crate::scene) fn lit_through(
        &self,
        light: &Light,
        to_eye: Vec3,
        most_samples: u32,
        is_seen: impl Fn(&LightSample) -> bool,
    ) -> Option<Terms> {
        let (fade, to_center) = light.fade_at(self.position, self.shading);
        let foreshortening = light.foreshortening(self.position);
        (fade > 0.0 && foreshortening > 0.0).then(|| {
            let Terms { diffuse, specular, .. } = match Emitter::new(light, self.position) {
                Some(emitter) => self.reflects_shape(&emitter, to_eye, most_samples, is_seen),
                None => self.reflects(to_eye, to_center),
            };
            let arriving = self.arriving(light, fade);
            Terms {
                ambient: self.returns.ambient * light.ambient * fade * foreshortening,
                diffuse: diffuse * arriving,
                specular: specular * arriving,
            }
        })
    }

    fn arriving(&self, light: &Light, fade: f32) -> Vec3 {
        light.emitted(self.shading) * fade * light.slide_at(self.position, self.color_space)
    }

    /// Of a light of 1.
    fn reflects(&self, to_eye: Vec3, to_light: Vec3) -> Terms {
        let n_dot_l = self.normal.dot(to_light);
        let r_dot_v = (-to_light).reflect(self.normal).dot(to_eye);
        match &self.physical {
            _ if n_dot_l <= 0.0 => Terms::default(),
            Some(physical) => physical.reflects(self.normal, to_eye, to_light),
            None => Terms {
                ambient: Vec3::ZERO,
                diffuse: self.returns.diffuse * n_dot_l,
                specular: self.returns.specular * r_dot_v.clamp(0.0, 1.0).powf(self.shininess),
            },
        }
    }

    /// A sharp highlight would fall between samples of the shape. So it is also sampled around the mirror direction,
    /// and the two are joined by Veach's balance heuristic.
    fn reflects_shape(
        &self,
        emitter: &Emitter,
        to_eye: Vec3,
        most_samples: u32,
        is_seen: impl Fn(&LightSample) -> bool,
    ) -> Terms {
        let mirror = frame_around((-to_eye).reflect(self.normal).normalize_or(Vec3::Y).as_dvec3());
        let (axis, sine) = emitter.bounds;
        let has_highlight = sine > 0.9 || mirror.z_axis.distance(axis) < 2.0 * sine;
        let count = if has_highlight { most_samples } else { emitter.sample_count(most_samples) };
        // Evenly in the logarithm of the angle, which suits highlights of every width.
        let octaves = (2.0 / SHARPEST).ln_1p();
        let around_mirror = lattice(if has_highlight { count } else { 0 }).filter_map(|square| {
            emitter.sample_along(mirror * on_ring(SHARPEST * (octaves * square.x).exp_m1(), square.y))
        });
        let mirror_pdf = |sample: &LightSample| {
            let versine = sample.to_light.distance_squared(mirror.z_axis) / 2.0;
            f64::from(has_highlight) / (TAU * octaves * (SHARPEST + versine))
        };
        let (mut diffuse, mut specular) = (DVec3::ZERO, DVec3::ZERO);
        let all = emitter.samples(count).map(|it| (it, 1.0)).chain(around_mirror.map(|it| (it, 0.0)));
        for (sample, diffuse_weight) in all {
            let terms = self.reflects(to_eye, sample.to_light.as_vec3());
            if terms != Terms::default() && is_seen(&sample) {
                diffuse += terms.diffuse.as_dvec3() * diffuse_weight * sample.solid_angle;
                specular += terms.specular.as_dvec3() / (sample.solid_angle.recip() + mirror_pdf(&sample));
            }
        }
        let [diffuse, specular] =
            [diffuse, specular].map(|it| (it / (f64::from(count) * emitter.divisor)).as_vec3());
        Terms { ambient: Vec3::ZERO, diffuse, specular }
    }
}

impl Light {
    /// N·L, or what takes its place for a light with a size.
    pub(crate) fn mean_cosine(&self, point: Vec3, normal: Vec3, to_center: Vec3, most_samples: u32) -> f32 {
        let Some(emitter) = Emitter::new(self, point) else { return normal.dot(to_center).max(0.0) };
        let count = emitter.sample_count(most_samples);
        let sum: f64 = emitter.samples(count).map(|it| it.projected_on(normal)).sum();
        (sum / (f64::from(count) * emitter.divisor)) as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Attenuation, Degrees};

    const FLOOR: SurfacePoint = SurfacePoint {
        position: Vec3::ZERO,
        normal: Vec3::Y,
        returns: Terms { ambient: Vec3::splat(0.1), diffuse: Vec3::splat(0.5), specular: Vec3::ONE },
        emissive: Vec3::ZERO,
        shininess: 2.0,
        opacity: 1.0,
        physical: None,
        shading: Shading::Phong,
        color_space: ColorSpace::Linear,
    };

    #[test]
    fn a_spot_gives_each_term_as_worked_out_by_hand() {
        let light = Light {
            intensity: 10.0,
            ambient: Vec3::ONE,
            attenuation: Attenuation { constant: 1.0, linear: 0.8, quadratic: 0.2 },
            range: Some(10.0),
            outer_angle: Degrees(60.0),
            ..Light::spot(Vec3::new(3.0, 4.0, 0.0), Vec3::NEG_Y)
        };
        // d = 5, and N·L = R·V = cos θ = 0.8.
        let fade = 0.1 * (15.0_f32 / 16.0).powi(2) * 0.6;
        let terms = FLOOR.lit_by(&light, Vec3::Y).unwrap();
        let found = Vec3::new(terms.ambient.x, terms.diffuse.x, terms.specular.x);
        assert!(found.abs_diff_eq(Vec3::new(0.1, 4.0, 6.4) * fade, 1e-6), "{found}");
    }

    #[test]
    fn a_light_behind_adds_only_ambient_and_one_out_of_range_nothing() {
        let behind = Light { ambient: Vec3::ONE, ..Light::point(Vec3::NEG_Y) };
        let expected = Terms { ambient: Vec3::splat(0.1), ..Terms::default() };
        assert_eq!(FLOOR.lit_by(&behind, Vec3::Y), Some(expected));
        assert_eq!(FLOOR.lit_by(&Light { range: Some(0.9), ..behind }, Vec3::Y), None);
    }
}
