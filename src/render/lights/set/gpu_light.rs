//! A light in the form that shaders read; see `light.glsl`.

use glam::{Vec2Swizzles, Vec3};

use crate::render::shaders::{
    CASTS_NO_SHADOWS, IS_AREA, IS_RECTANGLE, IS_VISIBLE, Light as GpuLight, NO_CONE, Run,
};
use crate::scene::{AreaShape, Light, LightKind, Shading};

impl Run {
    pub fn end(self) -> u32 {
        self.first + self.count
    }
}

impl GpuLight {
    /// `light` has been moved to its place for this frame.
    pub fn new(light: &Light, source: u32, shading: Shading) -> Self {
        let is_area = light.kind == LightKind::Area;
        let has_cone = is_area || (light.kind == LightKind::Spot && light.inner_angle.0 < 180.0);
        let (cos_inner, cos_outer) =
            if is_area { (1.0, 0.0) } else { (light.inner_angle.cos(), light.outer_angle.cos()) };
        let traits = [
            (IS_AREA, is_area),
            (IS_RECTANGLE, is_area && light.shape == AreaShape::Rectangle),
            (IS_VISIBLE, light.visible),
        ];
        Self {
            position: light.position,
            inverse_range_squared: light.range.map_or(0.0, |range| range.max(1e-15).powi(-2)),
            color: light.emitted(shading),
            cos_outer: if has_cone { cos_outer as f32 } else { NO_CONE },
            direction: light.direction,
            // A hard edge is a ramp narrower than a cosine's last bit.
            cone_sharpness: if has_cone { (cos_inner - cos_outer).max(1e-9).recip() as f32 } else { 1.0 },
            attenuation: light.attenuation.terms(),
            source: source | if light.casts_shadows { 0 } else { CASTS_NO_SHADOWS },
            ambient: light.ambient,
            swarm: 0,
            half_size: light.half_size(),
            across: octahedral(light.across()),
            traits: traits.into_iter().filter_map(|(bit, is_set)| is_set.then_some(bit)).sum(),
        }
    }
}

/// A unit vector in two 16-bit numbers (Cigolle et al., "A Survey of Efficient Representations for Independent Unit Vectors").
fn octahedral(vector: Vec3) -> u32 {
    let flat = vector.truncate() / vector.abs().element_sum();
    let folded = if vector.z < 0.0 { (1.0 - flat.yx().abs()).copysign(flat) } else { flat };
    let [x, y] = (folded * 32767.0).round().to_array().map(|it| u32::from(it as i16 as u16));
    x | y << 16
}
