//! The light equation on the host, one light at a time. The physical model's part is in `physical.rs`.

use glam::Vec3;

use super::physical::PhysicalPoint;
use crate::scene::{Ambient, Attenuation, Environment, Light, LightKind, Shading, Terms};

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
        let shading = self.physical.map_or(Shading::Phong, |_| Shading::Physical);
        let (fade, to_light) = light.fade_at(self.position, shading);
        (fade > 0.0).then(|| {
            let n_dot_l = self.normal.dot(to_light);
            let r_dot_v = (-to_light).reflect(self.normal).dot(to_eye);
            let arriving = if n_dot_l > 0.0 { light.emitted(shading) * fade } else { Vec3::ZERO };
            let Terms { diffuse, specular, .. } = match &self.physical {
                Some(physical) => physical.reflects(self.normal, to_eye, to_light),
                None => Terms {
                    ambient: Vec3::ZERO,
                    diffuse: self.returns.diffuse * n_dot_l.max(0.0),
                    specular: self.returns.specular * r_dot_v.clamp(0.0, 1.0).powf(self.shininess),
                },
            };
            Terms {
                ambient: self.returns.ambient * light.ambient * fade,
                diffuse: diffuse * arriving,
                specular: specular * arriving,
            }
        })
    }
}

impl Attenuation {
    /// What a light is divided by at `distance`.
    pub(crate) fn divisor(self, distance: f32) -> f32 {
        self.terms().dot(Vec3::new(1.0, distance, distance * distance)).max(1e-4)
    }
}

impl Light {
    /// The fade at `point`, and the direction from there to the light.
    pub(crate) fn fade_at(&self, point: Vec3, shading: Shading) -> (f32, Vec3) {
        if self.kind == LightKind::Directional {
            return (1.0, -self.direction);
        }
        let (to_light, d) = ((self.position - point).normalize_or_zero(), self.position.distance(point));
        let window = self.range.map_or(1.0, |range| (1.0 - (d / range).powi(4)).max(0.0).powi(2));
        let attenuation = self.attenuation.divisor(d).recip();
        let has_cone = window > 0.0 && self.kind == LightKind::Spot && self.inner_angle.0 < 180.0;
        let cone = if has_cone {
            let (inner, outer) = (self.inner_angle.cos(), self.outer_angle.cos());
            ((f64::from(-to_light.dot(self.direction)) - outer) / (inner - outer).max(1e-9)).clamp(0.0, 1.0)
        } else {
            1.0
        };
        (attenuation * window * cone.powi(if shading == Shading::Physical { 2 } else { 1 }) as f32, to_light)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Degrees;

    const FLOOR: SurfacePoint = SurfacePoint {
        position: Vec3::ZERO,
        normal: Vec3::Y,
        returns: Terms { ambient: Vec3::splat(0.1), diffuse: Vec3::splat(0.5), specular: Vec3::ONE },
        emissive: Vec3::ZERO,
        shininess: 2.0,
        opacity: 1.0,
        physical: None,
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
