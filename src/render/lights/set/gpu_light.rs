//! A light in the form that shaders read; see `light.glsl`.

use crate::render::shaders::{CASTS_NO_SHADOWS, Light as GpuLight, NO_CONE, Run};
use crate::scene::{Light, LightKind};

impl Run {
    pub fn end(self) -> u32 {
        self.first + self.count
    }
}

impl GpuLight {
    /// `light` has been moved to its place for this frame.
    pub fn new(light: &Light, source: u32) -> Self {
        let has_cone = light.kind == LightKind::Spot && light.inner_angle.0 < 180.0;
        let (cos_inner, cos_outer) =
            if has_cone { (light.inner_angle.cos(), light.outer_angle.cos()) } else { (0.0, 0.0) };
        Self {
            position: light.position,
            inverse_range_squared: light.range.map_or(0.0, |range| range.max(1e-15).powi(-2)),
            color: light.color * light.intensity,
            cos_outer: if has_cone { cos_outer as f32 } else { NO_CONE },
            direction: light.direction,
            // A hard edge is a ramp narrower than a cosine's last bit.
            cone_sharpness: if has_cone { (cos_inner - cos_outer).max(1e-9).recip() as f32 } else { 1.0 },
            attenuation: light.attenuation.terms(),
            source: source | if light.casts_shadows { 0 } else { CASTS_NO_SHADOWS },
            ambient: light.ambient,
            swarm: 0,
        }
    }
}
