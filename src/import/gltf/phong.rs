//! What a glTF material looks like under Phong. `docs/formats.md` gives the rule.

use std::sync::Arc;

use glam::{Vec3, Vec4};
use image::RgbaImage;
use serde_json::Value;

use super::lookup::{number, numbers};
use crate::import::textures::convert::{generate, unit};
use crate::scene::{Material, Texture, TextureMap, linear_from_srgb, srgb_from_linear};

/// What a surface that is not metal reflects head-on.
const DIELECTRIC_REFLECTANCE: f32 = 0.04;
/// The longest side of a specular map that we make.
const BAKED_SIDE: u32 = 1024;

pub(super) fn set_glossy_highlights(material: &mut Material, glossy: &Value, map: Option<TextureMap>) {
    let factor = number(&glossy["glossinessFactor"], 1.0, 1.0);
    let roughness = 1.0 - factor * mean(map.as_ref(), |texel| texel).w;
    material.shininess = shininess(roughness);
    material.specular = Vec3::from(numbers(&glossy["specularFactor"], 1.0, 1.0)) * peak(roughness).min(1.0);
    material.specular_texture = map;
}

/// The metallic-roughness side of a material.
pub(super) struct Highlights {
    pub base: Vec3,
    pub base_map: Option<TextureMap>,
    pub metallic: f32,
    pub roughness: f32,
    /// Multiplies the roughness by its green, and the metalness by its blue.
    pub map: Option<TextureMap>,
}

impl Highlights {
    pub fn set_highlights(&self, material: &mut Material) {
        let mean_texel = mean(self.map.as_ref(), |texel| texel);
        let (metallic, roughness) = (self.metallic * mean_texel.z, self.roughness * mean_texel.y);
        material.shininess = shininess(roughness);
        // Metal has no diffuse light, but with no surroundings to mirror it would be black.
        material.diffuse *= 1.0 - metallic * (1.0 - roughness) / 2.0;
        material.specular = specular(self.base, metallic, roughness);
        if metallic >= 0.5 {
            material.specular_texture = self.base_map.clone();
        }
    }

    /// The same for two materials that bake to the same picture.
    pub fn key(&self) -> ([Option<*const Texture>; 2], [u32; 5]) {
        let textures =
            [&self.base_map, &self.map].map(|map| map.as_ref().map(|map| Arc::as_ptr(&map.texture)));
        (textures, [self.base.x, self.base.y, self.base.z, self.metallic, self.roughness].map(f32::to_bits))
    }

    /// The specular colour at each point of `map`.
    pub fn bake(&self, map: &TextureMap) -> Texture {
        let linear = |texel: Vec4| texel.truncate().map(linear_from_srgb).extend(texel.w);
        let lies_alike = |base: &&TextureMap| (base.uv_set, base.transform) == (map.uv_set, map.transform);
        let base_map = self.base_map.as_ref().filter(lies_alike);
        let mean_base = mean(self.base_map.as_ref(), linear);
        let size = baked_size(map);
        let pixels = generate(size, |x, y| {
            let texel = texel_at(&map.texture.pixels, (x, y), size);
            let base =
                base_map.map_or(mean_base, |base| linear(texel_at(&base.texture.pixels, (x, y), size)));
            let color =
                specular(self.base * base.truncate(), self.metallic * texel.z, self.roughness * texel.y);
            color.map(srgb_from_linear).extend(1.0)
        });
        Texture::new(format!("{} as specular", map.texture.name), None, pixels)
    }
}

pub(super) fn baked_size(map: &TextureMap) -> (u32, u32) {
    let (width, height) = map.texture.pixels.dimensions();
    (width.min(BAKED_SIDE), height.min(BAKED_SIDE))
}

/// The texel in the middle of one cell of a grid over `picture`.
fn texel_at(picture: &RgbaImage, cell: (u32, u32), grid: (u32, u32)) -> Vec4 {
    let along = |cell: u32, cells: u32, side: u32| (2 * cell + 1) * side / (2 * cells);
    unit(picture[(along(cell.0, grid.0, picture.width()), along(cell.1, grid.1, picture.height()))])
}

/// Over a coarse grid; white for no map.
fn mean(map: Option<&TextureMap>, decode: impl Fn(Vec4) -> Vec4) -> Vec4 {
    const SIDE: u32 = 32;
    let Some(map) = map else { return Vec4::ONE };
    let texel = |i| decode(texel_at(&map.texture.pixels, (i % SIDE, i / SIDE), (SIDE, SIDE)));
    (0..SIDE * SIDE).map(texel).sum::<Vec4>() / (SIDE * SIDE) as f32
}

/// The height of GGX's highlight seen head-on, for a reflectance of 1, against that of matt white.
fn peak(roughness: f32) -> f32 {
    0.25 / roughness.powi(4)
}

/// The Phong exponent whose highlight is as wide as GGX's.
fn shininess(roughness: f32) -> f32 {
    (0.5 / roughness.powi(4) - 0.5).clamp(1.0, 1000.0)
}

fn specular(base: Vec3, metallic: f32, roughness: f32) -> Vec3 {
    let reflectance = |base: Vec3| Vec3::splat(DIELECTRIC_REFLECTANCE).lerp(base, metallic);
    reflectance(base) * peak(roughness).min(reflectance(Vec3::ONE).x.recip())
}
