//! How much of a light leaves it towards a point and gets there: its fade, its profile and its slide.

use glam::{Mat3, Vec2, Vec3};

use super::light::{Attenuation, Light, LightKind};
use crate::scene::{ColorSpace, Sampling, Shading, TextureMap, Wrap};

impl Attenuation {
    /// What a light is divided by at `distance`.
    pub(crate) fn divisor(self, distance: f32) -> f32 {
        self.terms().dot(Vec3::new(1.0, distance, distance * distance)).max(1e-4)
    }
}

impl Light {
    /// The fade at `point`, and the direction from there to the light's centre. An area light has neither
    /// attenuation nor cone.
    pub(crate) fn fade_at(&self, point: Vec3, shading: Shading) -> (f32, Vec3) {
        if self.kind == LightKind::Directional {
            return (1.0, -self.direction);
        }
        let (to_light, d) = ((self.position - point).normalize_or_zero(), self.position.distance(point));
        let window = self.range.map_or(1.0, |range| (1.0 - (d / range).powi(4)).max(0.0).powi(2));
        let attenuation =
            if self.kind == LightKind::Area { 1.0 } else { self.attenuation.divisor(d).recip() };
        let has_cone = window > 0.0 && self.kind == LightKind::Spot && self.inner_angle.0 < 180.0;
        let cone = if has_cone {
            let (inner, outer) = (self.inner_angle.cos(), self.outer_angle.cos());
            ((f64::from(-to_light.dot(self.direction)) - outer) / (inner - outer).max(1e-9)).clamp(0.0, 1.0)
        } else {
            1.0
        };
        let fade = attenuation * window * cone.powi(if shading == Shading::Physical { 2 } else { 1 }) as f32;
        let profile = self.used_profile().filter(|_| fade > 0.0);
        (profile.map_or(fade, |it| fade * it.towards(self.in_own_axes(-to_light))), to_light)
    }

    /// What an area light has in place of attenuation and cone, as its ambient term fades. 1 for other kinds.
    pub(super) fn foreshortening(&self, point: Vec3) -> f32 {
        if self.kind != LightKind::Area {
            return 1.0;
        }
        let way = point - self.position;
        way.normalize_or_zero().dot(self.direction).max(0.0) / (way.length_squared() + 1e-30)
    }

    /// What its slide multiplies its colour by, on the way to `point`.
    pub(crate) fn slide_at(&self, point: Vec3, space: ColorSpace) -> Vec3 {
        let Some(slide) = self.slide() else { return Vec3::ONE };
        let (way, outer) = (self.in_own_axes(point - self.position), self.outer_angle.radians());
        let aside = way.truncate();
        // A flat slide cannot hold a cone of 90° or more, which has a fisheye's equidistant projection.
        let place = match outer.cos() > 1e-4 {
            true => aside / (way.z * outer.tan()).max(f32::MIN_POSITIVE),
            false => aside.normalize_or_zero() * aside.length().atan2(way.z) / outer,
        };
        let uv = 0.5 + Vec2::new(0.5, -0.5) * place.clamp(Vec2::NEG_ONE, Vec2::ONE);
        let sampling = Sampling { wrap: [Wrap::Clamp; 2], ..Sampling::default() };
        TextureMap { sampling, ..TextureMap::new(slide.texture.clone()) }.sample([uv; 2], space).truncate()
    }

    /// Along `across`, `across` × `direction` and `direction`.
    fn in_own_axes(&self, way: Vec3) -> Vec3 {
        let across = self.across();
        Mat3::from_cols(across, across.cross(self.direction), self.direction).transpose() * way
    }
}
