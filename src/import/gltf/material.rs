//! From glTF's materials to Phong. `docs/formats.md` gives the rule.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec3, Vec4};
use gltf::json::material::AlphaMode as JsonAlphaMode;
use gltf::json::{self, Index};
use image::RgbaImage;
use serde_json::Value;

use super::container::Document;
use super::lookup::{get, valid};
use super::maps::{Maps, Reference, UvSets};
use crate::import::textures::convert::{generate, unit};
use crate::import::{LoadError, Loader};
use crate::scene::{
    AlphaMode, BackFaces, Material, Texture, TextureMap, limits, linear_from_srgb, srgb_from_linear,
};

/// What a surface that is not metal reflects head-on.
const DIELECTRIC_REFLECTANCE: f32 = 0.04;
/// Clear glass is left this opaque, or nothing of it would be seen.
const GLASS_OPACITY: f32 = 0.25;
/// The longest side of a specular map that we make.
const BAKED_SIDE: u32 = 1024;

pub(super) fn load(
    loader: &mut Loader,
    document: &Document,
    used: &[Option<Index<json::Material>>],
) -> Result<Vec<(Material, UvSets)>, LoadError> {
    let in_file = |cause| LoadError::in_file(document.path, cause);
    let mut default = json::Material::default();
    // The format's default is white rough metal, which loses its shape to overexposure.
    default.pbr_metallic_roughness.base_color_factor.0 = [0.8, 0.8, 0.8, 1.0];
    let source = |index: &Option<Index<json::Material>>| match *index {
        None => Ok(Source::new("default".into(), &default)),
        Some(index) => get(&document.root, "materials", index)
            .map(|json| Source::new(json.name.clone().unwrap_or_else(|| format!("material {index}")), json)),
    };
    let sources: Vec<Source> = used.iter().map(source).collect::<Result<_, _>>().map_err(in_file)?;
    let maps =
        Maps::load(loader, document, &sources.iter().flat_map(Source::references).collect::<Vec<_>>())?;

    let (mut baked, mut materials) = (HashMap::new(), Vec::new());
    for (done, source) in sources.iter().enumerate() {
        loader.progress.report("Converting materials", done, sources.len())?;
        let (mut material, finish) = source.material(&maps);
        if let Some(map) = finish.map.clone().filter(|_| !material.unlit) {
            let texture = match baked.get(&finish.key()) {
                Some(texture) => Arc::clone(texture),
                None => {
                    loader.textures.admit(baked_size(&map)).map_err(in_file)?;
                    Arc::new(finish.bake(&map))
                }
            };
            baked.insert(finish.key(), texture.clone());
            (material.specular, material.specular_texture) = (Vec3::ONE, Some(TextureMap { texture, ..map }));
        }
        materials.push((material, source.uv_sets()));
    }
    Ok(materials)
}

/// A material whose pictures are not yet read.
struct Source<'a> {
    name: String,
    json: &'a json::Material,
    /// KHR_materials_pbrSpecularGlossiness, which takes the place of metallic-roughness.
    glossy: Option<&'a Value>,
    color: Option<Reference>,
    normal: Option<Reference>,
    emissive: Option<Reference>,
    finish: Option<Reference>,
}

impl<'a> Source<'a> {
    fn new(name: String, json: &'a json::Material) -> Self {
        let (pbr, glossy) =
            (&json.pbr_metallic_roughness, extension(json, "KHR_materials_pbrSpecularGlossiness"));
        let [color, finish] = match glossy {
            Some(glossy) => {
                ["diffuseTexture", "specularGlossinessTexture"].map(|key| Reference::of(&glossy[key]))
            }
            None => [&pbr.base_color_texture, &pbr.metallic_roughness_texture].map(Reference::of),
        };
        let (normal, emissive) = (Reference::of(&json.normal_texture), Reference::of(&json.emissive_texture));
        Self { name, json, glossy, color, normal, emissive, finish }
    }

    fn references(&self) -> impl Iterator<Item = &Reference> {
        [&self.color, &self.normal, &self.emissive, &self.finish].into_iter().flatten()
    }

    /// Sets 0 and 1, unless the material uses a later one in place of either.
    fn uv_sets(&self) -> UvSets {
        let used: Vec<u32> = self.references().map(Reference::uv_set).collect();
        let mut later = used.iter().copied().filter(|&set| set > 1);
        let second = if used.contains(&1) { 1 } else { later.next().unwrap_or(1) };
        [if used.contains(&0) { 0 } else { later.find(|&set| set != second).unwrap_or(0) }, second]
    }

    /// The material, and the finish from which its specular map is still to be made.
    fn material(&self, maps: &Maps) -> (Material, Finish) {
        let (json, pbr) = (self.json, &self.json.pbr_metallic_roughness);
        let map = |reference: &Option<Reference>| maps.get(reference.as_ref()?, self.uv_sets());
        let base = self.glossy.map_or(pbr.base_color_factor.0, |glossy| numbers(&glossy["diffuseFactor"]));
        let base = Vec4::from(base).clamp(Vec4::ZERO, Vec4::ONE);
        let mut material = Material {
            back_faces: if json.double_sided { BackFaces::Flipped } else { BackFaces::Hidden },
            unlit: json.extensions.as_ref().is_some_and(|all| all.unlit.is_some()),
            ambient: base.truncate(),
            diffuse: base.truncate(),
            texture: map(&self.color).or_else(|| maps.stand_in(self.color.as_ref()?)),
            normal_texture: map(&self.normal),
            normal_scale: json.normal_texture.as_ref().map_or(1.0, |map| map.scale.clamp(-1e3, 1e3)),
            emissive_texture: map(&self.emissive),
            ..Material::new(&self.name)
        };
        self.set_alpha(&mut material, base.w);
        // Without its map, a glow would cover the whole surface.
        if !material.unlit && self.emissive.is_some() == material.emissive_texture.is_some() {
            let strength = json.extensions.as_ref().and_then(|all| all.emissive_strength.as_ref());
            let strength =
                strength.map_or(1.0, |strength| strength.emissive_strength.0.clamp(0.0, limits::MAGNITUDE));
            material.emissive = Vec3::from(json.emissive_factor.0).clamp(Vec3::ZERO, Vec3::ONE) * strength;
        }
        let mut finish = Finish {
            base: base.truncate(),
            base_map: map(&self.color),
            metallic: pbr.metallic_factor.0.clamp(0.0, 1.0),
            roughness: pbr.roughness_factor.0.clamp(0.0, 1.0),
            map: map(&self.finish),
        };
        match self.glossy {
            _ if material.unlit => {}
            Some(glossy) => set_glossy_highlights(&mut material, glossy, finish.map.take()),
            None => finish.set_highlights(&mut material),
        }
        (material, finish)
    }

    fn set_alpha(&self, material: &mut Material, alpha: f32) {
        let cutoff = self.json.alpha_cutoff.map_or(0.5, |cutoff| cutoff.0.clamp(0.0, 2.0));
        (material.alpha_mode, material.opacity) = match valid(&self.json.alpha_mode) {
            Some(JsonAlphaMode::Mask) => (AlphaMode::Cutout(cutoff), alpha),
            Some(JsonAlphaMode::Blend) => (AlphaMode::Blend, alpha),
            Some(JsonAlphaMode::Opaque) | None => (AlphaMode::Ignored, 1.0),
        };
        let transmission = extension(self.json, "KHR_materials_transmission");
        if let Some(share) = transmission.and_then(|json| json["transmissionFactor"].as_f64())
            && !matches!(material.alpha_mode, AlphaMode::Cutout(_))
        {
            material.opacity *= 1.0 - (1.0 - GLASS_OPACITY) * share.clamp(0.0, 1.0) as f32;
        }
    }
}

fn extension<'a>(json: &'a json::Material, name: &str) -> Option<&'a Value> {
    json.extensions.as_ref()?.others.get(name)
}

/// Factors from 0 to 1, which are 1 where the file has none.
fn numbers<const N: usize>(json: &Value) -> [f32; N] {
    std::array::from_fn(|index| json[index].as_f64().map_or(1.0, |number| number.clamp(0.0, 1.0) as f32))
}

fn set_glossy_highlights(material: &mut Material, glossy: &Value, map: Option<TextureMap>) {
    let factor = glossy["glossinessFactor"].as_f64().map_or(1.0, |number| number.clamp(0.0, 1.0) as f32);
    let roughness = 1.0 - factor * mean(map.as_ref(), |texel| texel).w;
    material.shininess = shininess(roughness);
    material.specular = Vec3::from(numbers(&glossy["specularFactor"])) * peak(roughness).min(1.0);
    material.specular_texture = map;
}

/// The metallic-roughness side of a material.
struct Finish {
    base: Vec3,
    base_map: Option<TextureMap>,
    metallic: f32,
    roughness: f32,
    /// Multiplies the roughness by its green, and the metalness by its blue.
    map: Option<TextureMap>,
}

impl Finish {
    fn set_highlights(&self, material: &mut Material) {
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

    /// The same for two finishes that bake to the same picture.
    fn key(&self) -> ([Option<*const Texture>; 2], [u32; 5]) {
        let textures =
            [&self.base_map, &self.map].map(|map| map.as_ref().map(|map| Arc::as_ptr(&map.texture)));
        (textures, [self.base.x, self.base.y, self.base.z, self.metallic, self.roughness].map(f32::to_bits))
    }

    /// The specular colour at each point of `map`.
    fn bake(&self, map: &TextureMap) -> Texture {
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
        Texture { name: format!("{} as specular", map.texture.name), path: None, pixels }
    }
}

fn baked_size(map: &TextureMap) -> (u32, u32) {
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
