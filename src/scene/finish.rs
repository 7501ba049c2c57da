//! What physical shading knows of a material beyond its colour, metalness and roughness.

use glam::Vec3;

use super::TextureMap;

/// The values of glTF's `KHR_materials_` extensions of the same names.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finish {
    pub ior: f32,
    pub specular_strength: f32,
    pub specular_color: Vec3,
    pub clearcoat: f32,
    pub clearcoat_roughness: f32,
    pub clearcoat_normal_scale: f32,
    pub sheen: Vec3,
    pub sheen_roughness: f32,
    pub transmission: f32,
    pub occlusion_strength: f32,
    /// The roughness map's alpha multiplies 1 − roughness, as specular-glossiness has it.
    pub maps_gloss: bool,
    /// A glTF's own values, where its `diffuse` and `opacity` are made to suit Phong.
    pub base_color: Option<Vec3>,
    pub opacity: Option<f32>,
    pub maps: FinishMaps,
}

/// Each multiplies its value, by the channels that glTF gives it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FinishMaps {
    /// Blue.
    pub metallic: Option<TextureMap>,
    /// Green.
    pub roughness: Option<TextureMap>,
    /// Red.
    pub occlusion: Option<TextureMap>,
    /// Alpha.
    pub specular_strength: Option<TextureMap>,
    pub specular_color: Option<TextureMap>,
    /// Red.
    pub clearcoat: Option<TextureMap>,
    /// Green.
    pub clearcoat_roughness: Option<TextureMap>,
    pub clearcoat_normal: Option<TextureMap>,
    pub sheen: Option<TextureMap>,
    /// Alpha.
    pub sheen_roughness: Option<TextureMap>,
    /// Red.
    pub transmission: Option<TextureMap>,
}

impl Default for Finish {
    fn default() -> Self {
        Self {
            ior: 1.5,
            specular_strength: 1.0,
            specular_color: Vec3::ONE,
            clearcoat: 0.0,
            clearcoat_roughness: 0.0,
            clearcoat_normal_scale: 1.0,
            sheen: Vec3::ZERO,
            sheen_roughness: 0.0,
            transmission: 0.0,
            occlusion_strength: 1.0,
            maps_gloss: false,
            base_color: None,
            opacity: None,
            maps: FinishMaps::default(),
        }
    }
}

impl Finish {
    /// What the part that is not metal reflects head-on, before its map, its clamp at 1 and its strength.
    pub fn dielectric(&self) -> Vec3 {
        ((self.ior - 1.0) / (self.ior + 1.0)).powi(2) * self.specular_color
    }
}
