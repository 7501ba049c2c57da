//! What physical shading knows of a material beyond its colour, metalness and roughness.

use glam::Vec3;

use crate::scene::TextureMap;

/// The values of glTF's `KHR_materials_` extensions of the same names. Phong shading ignores them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Finish {
    /// The index of refraction, which sets how much is mirrored; 1.5 by default.
    pub ior: f32,
    /// Multiplies all that is mirrored, but for metal; from 0 to 1.
    pub specular_strength: f32,
    /// Multiplies what that mirrors head-on.
    pub specular_color: Vec3,
    /// A layer of varnish, from 0 to 1.
    pub clearcoat: f32,
    /// Its roughness, from 0 to 1.
    pub clearcoat_roughness: f32,
    /// Multiplies the tilt of its own normal map.
    pub clearcoat_normal_scale: f32,
    /// The colour of cloth at its edges, from 0 to 1.
    pub sheen: Vec3,
    /// How far that spreads, from 0 to 1.
    pub sheen_roughness: f32,
    /// The share that is thin glass, tinted by the base colour.
    pub transmission: f32,
    /// How much the occlusion map counts, from 0 to 1.
    pub occlusion_strength: f32,
    /// The roughness map's alpha multiplies 1 − roughness, as specular-glossiness has it.
    pub(crate) maps_gloss: bool,
    /// A glTF's own values, where its `diffuse` and `opacity` are made to suit Phong.
    pub(crate) base_color: Option<Vec3>,
    pub(crate) opacity: Option<f32>,
    /// The textures of these values, and of metalness and roughness.
    pub maps: FinishMaps,
}

/// Each multiplies the value of its name, by the channels that glTF gives it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FinishMaps {
    /// By its blue.
    pub metallic: Option<TextureMap>,
    /// By its green.
    pub roughness: Option<TextureMap>,
    /// Its red darkens ambient and environment light.
    pub occlusion: Option<TextureMap>,
    /// By its alpha.
    pub specular_strength: Option<TextureMap>,
    /// By its colour.
    pub specular_color: Option<TextureMap>,
    /// By its red.
    pub clearcoat: Option<TextureMap>,
    /// By its green.
    pub clearcoat_roughness: Option<TextureMap>,
    /// The varnish's own normal map.
    pub clearcoat_normal: Option<TextureMap>,
    /// By its colour.
    pub sheen: Option<TextureMap>,
    /// By its alpha.
    pub sheen_roughness: Option<TextureMap>,
    /// By its red.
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
    pub(crate) fn dielectric(&self) -> Vec3 {
        ((self.ior - 1.0) / (self.ior + 1.0)).powi(2) * self.specular_color
    }
}
