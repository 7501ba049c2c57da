//! What the host decides about a frame's environment.

use glam::Vec2;

use super::picture::Tiling;
use super::scales::Scales;
use crate::render::common::Setup;
use crate::render::shaders::FrameUniforms;
use crate::scene::{Environment, EnvironmentMap};

#[derive(Clone, Copy)]
pub(in crate::render) struct EnvironmentPlan<'a> {
    pub(super) environment: &'a Environment,
    pub(super) map: &'a EnvironmentMap,
    pub(super) scales: Scales,
    pub(super) tiling: Tiling,
    /// How many of the specular cube's levels are the picture itself.
    pub(super) sharp_levels: u32,
}

impl<'a> EnvironmentPlan<'a> {
    pub fn new(setup: &Setup<'a>) -> Option<Self> {
        let environment = setup.scene.environment.as_ref()?;
        let (map, is_shown) = (environment.picture(), environment.visible && setup.has_background());
        Some(Self {
            environment,
            map,
            scales: Scales::new(map.brightness()),
            tiling: Tiling::new(map.size, is_shown, setup.device.largest_image),
            sharp_levels: if map.size.x > 1024 { 2 } else { 1 },
        })
    }

    pub fn fill_in(&self, uniforms: FrameUniforms) -> FrameUniforms {
        let Environment { intensity, rotation, .. } = self.environment;
        FrameUniforms {
            environment_rotation: Vec2::from_angle(rotation.0.rem_euclid(360.0).to_radians()),
            specular_scale: intensity * self.scales.specular,
            irradiance_scale: intensity * self.scales.irradiance,
            sharp_levels: self.sharp_levels as f32,
            ..uniforms
        }
    }
}
