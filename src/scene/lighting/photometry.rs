//! From candela, lumens, lux and kelvin to the colour and intensity of the light equation.

use std::f64::consts::{PI, TAU};

use glam::{DMat3, DVec3, Vec3};

use super::light::{Light, LightKind, Strength};
use crate::scene::{Shading, limits};

/// Of linear sRGB.
pub(super) const LUMINANCE: Vec3 = Vec3::new(0.2126, 0.7152, 0.0722);
/// Steps in which a cone's soft edge is summed under a profile.
const EDGE_STEPS: u32 = 32;

impl Light {
    /// Its colour times its intensity, as the light equation takes them.
    pub(crate) fn emitted(&self, shading: Shading) -> Vec3 {
        self.tint() * self.peak_intensity(shading)
    }

    /// `color`, times that of `kelvin`.
    pub(crate) fn tint(&self) -> Vec3 {
        self.kelvin.map_or(self.color, |kelvin| self.color * black_body(kelvin))
    }

    /// `intensity`, or what its `strength` comes to: candela or lux, over π. Lumens depend on `shading`, since
    /// physical shading squares a spot's cone.
    pub fn peak_intensity(&self, shading: Shading) -> f32 {
        let candela = match self.strength {
            None => return self.intensity,
            Some(Strength::Candela(value) | Strength::Lux(value)) => f64::from(value),
            // A cone of no width, or one that its profile leaves dark, has no way to send them out.
            Some(Strength::Lumens(lumens)) => match self.lumens_per_candela(shading) {
                solid_angle if solid_angle > 1e-12 => f64::from(lumens) / solid_angle,
                _ => 0.0,
            },
            Some(Strength::OfProfile) => match self.used_profile() {
                Some(profile) => profile.peak_candela().into(),
                None => return self.intensity,
            },
        };
        ((candela / PI) as f32).min(limits::MAGNITUDE)
    }

    /// Whichever of `intensity` and `strength` counts.
    pub(crate) fn scale_strength(&mut self, factor: f32) {
        self.intensity *= factor;
        self.strength = self.strength.and_then(|strength| match strength {
            Strength::Candela(value) => Some(Strength::Candela(value * factor)),
            Strength::Lumens(value) => Some(Strength::Lumens(value * factor)),
            Strength::Lux(value) => Some(Strength::Lux(value * factor)),
            Strength::OfProfile => {
                self.used_profile().map(|it| Strength::Candela(it.peak_candela() * factor))
            }
        });
    }

    /// The integral over all directions of its cone, or an area light's cosine, and its profile.
    pub(crate) fn lumens_per_candela(&self, shading: Shading) -> f64 {
        let (inner, outer, power) = match self.kind {
            LightKind::Spot => (
                self.inner_angle.cos(),
                self.outer_angle.cos(),
                if shading == Shading::Physical { 2 } else { 1 },
            ),
            LightKind::Area => (1.0, 0.0, 1),
            LightKind::Point | LightKind::Directional => (-1.0, -1.0, 1),
        };
        let Some(profile) = self.used_profile() else {
            return TAU * (1.0 - inner + (inner - outer) / f64::from(power + 1));
        };
        // A soft cone is a stack of hard ones.
        let steps = if inner == outer { 1 } else { EDGE_STEPS };
        let layer = |step: u32| {
            let [low, middle, high] = [0.0, 0.5, 1.0].map(|part| (f64::from(step) + part) / f64::from(steps));
            profile.flux_within(outer + (inner - outer) * middle) * (high.powi(power) - low.powi(power))
        };
        (0..steps).map(layer).sum()
    }
}

/// In linear sRGB, with luminance 1. Below 1900 K it would need less than no blue, and has none.
fn black_body(kelvin: f32) -> Vec3 {
    const RGB_FROM_XYZ: [[f64; 3]; 3] = [
        [3.240_97, -0.969_244, 0.055_630],
        [-1.537_383, 1.875_968, -0.203_977],
        [-0.498_611, 0.041_555, 1.056_972],
    ];
    let (x, y) = planckian_locus(kelvin.into());
    let rgb = (DMat3::from_cols_array_2d(&RGB_FROM_XYZ) * DVec3::new(x, y, 1.0 - x - y)).max(DVec3::ZERO);
    (rgb / rgb.dot(LUMINANCE.as_dvec3())).as_vec3()
}

/// CIE 1931 x and y, by Krystek's fit (1985) as far as it holds, and then by that of Kang et al. (2002).
fn planckian_locus(t: f64) -> (f64, f64) {
    let polynomial = |at: f64, terms: &[f64]| terms.iter().rev().fold(0.0, |sum, term| sum * at + term);
    if t > 15_000.0 {
        let x = polynomial(1e3 / t, &[0.240_390, 0.222_634_7, 2.107_037_9, -3.025_846_9]);
        return (x, polynomial(x, &[-0.370_014_83, 3.751_129_97, -5.873_386_7, 3.081_758]));
    }
    let u = polynomial(t, &[0.860_117_757, 1.541_182_54e-4, 1.286_412_12e-7])
        / polynomial(t, &[1.0, 8.424_202_35e-4, 7.081_451_63e-7]);
    let v = polynomial(t, &[0.317_398_726, 4.228_062_45e-5, 4.204_816_91e-8])
        / polynomial(t, &[1.0, -2.897_418_16e-5, 1.614_560_53e-7]);
    let divisor = 2.0 * u - 8.0 * v + 4.0;
    (3.0 * u / divisor, 2.0 * v / divisor)
}
