//! From glTF's materials to ours, with their values for both shading models.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Vec3, Vec4};
use gltf::json::material::AlphaMode as JsonAlphaMode;
use gltf::json::{self, Index};
use serde_json::Value;

use super::container::Document;
use super::finish::{FinishSource, extension};
use super::lookup::{get, numbers, valid};
use super::maps::{Maps, Reference, UvSets};
use super::phong::{Highlights, baked_size, set_glossy_highlights};
use crate::import::{LoadError, Loader};
use crate::scene::{AlphaMode, BackFaces, Material, TextureMap, limits};

/// Under Phong, clear glass is left this opaque, or nothing of it would be seen.
const GLASS_OPACITY: f32 = 0.25;

pub(super) fn load(
    loader: &mut Loader,
    document: &Document,
    used: &[Option<Index<json::Material>>],
) -> Result<Vec<(Material, UvSets)>, LoadError> {
    let in_file = |cause| LoadError::in_file(document.path, cause);
    let mut default = json::Material::default();
    // The format's default is white rough metal, which under Phong loses its shape to overexposure.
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
        if used[done].is_none() {
            material.finish.base_color = Some(Vec3::ONE);
        }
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
        let uv_sets = source.uv_sets();
        if let Some(set) = source.references().map(Reference::uv_set).find(|set| !uv_sets.contains(set)) {
            let cause =
                format!("uses more than two sets of coordinates; set {} stands in for {set}", uv_sets[0]);
            loader.warnings.in_file(document.path, format_args!("the material \"{}\" {cause}", source.name));
        }
        materials.push((material, uv_sets));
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
    physical: FinishSource<'a>,
}

impl<'a> Source<'a> {
    fn new(name: String, json: &'a json::Material) -> Self {
        let (pbr, glossy) = (&json.pbr_metallic_roughness, extension(json, "pbrSpecularGlossiness"));
        let [color, finish] = match glossy {
            Some(glossy) => {
                ["diffuseTexture", "specularGlossinessTexture"].map(|key| Reference::of(&glossy[key]))
            }
            None => [&pbr.base_color_texture, &pbr.metallic_roughness_texture].map(Reference::of),
        };
        let (normal, emissive) = (Reference::of(&json.normal_texture), Reference::of(&json.emissive_texture));
        Self { name, json, glossy, color, normal, emissive, finish, physical: FinishSource::new(json) }
    }

    fn phong_references(&self) -> impl Iterator<Item = &Reference> {
        [&self.color, &self.normal, &self.emissive, &self.finish].into_iter().flatten()
    }

    fn is_unlit(&self) -> bool {
        self.json.extensions.as_ref().is_some_and(|all| all.unlit.is_some())
    }

    /// Those that are drawn: of an unlit material, only its colour.
    fn references(&self) -> impl Iterator<Item = &Reference> {
        let drawn = if self.is_unlit() { usize::from(self.color.is_some()) } else { usize::MAX };
        self.phong_references().chain(self.physical.references()).take(drawn)
    }

    /// Sets 0 and 1, unless the material uses a later one in place of either. The maps of both models choose first.
    fn uv_sets(&self) -> UvSets {
        let mut used: Vec<u32> = self.phong_references().map(Reference::uv_set).collect();
        for set in self.physical.references().map(Reference::uv_set) {
            if used.iter().all(|&it| it == used[0]) {
                used.push(set);
            }
        }
        let mut later = used.iter().copied().filter(|&set| set > 1);
        let second = if used.contains(&1) { 1 } else { later.next().unwrap_or(1) };
        [if used.contains(&0) { 0 } else { later.find(|&set| set != second).unwrap_or(0) }, second]
    }

    /// The material, and the finish from which its specular map is still to be made.
    fn material(&self, maps: &Maps) -> (Material, Highlights) {
        let (json, pbr) = (self.json, &self.json.pbr_metallic_roughness);
        let map = |reference: &Option<Reference>| maps.get(reference.as_ref()?, self.uv_sets());
        let base =
            self.glossy.map_or(pbr.base_color_factor.0, |glossy| numbers(&glossy["diffuseFactor"], 1.0, 1.0));
        let base = Vec4::from(base).clamp(Vec4::ZERO, Vec4::ONE);
        let mut material = Material {
            back_faces: if json.double_sided { BackFaces::Flipped } else { BackFaces::Hidden },
            unlit: self.is_unlit(),
            ambient: base.truncate(),
            diffuse: base.truncate(),
            texture: map(&self.color).or_else(|| maps.stand_in(self.color.as_ref()?)),
            normal_texture: map(&self.normal),
            normal_scale: json.normal_texture.as_ref().map_or(1.0, |map| map.scale.clamp(-1e3, 1e3)),
            emissive_texture: map(&self.emissive),
            ..Material::new(&self.name)
        };
        self.physical.set(&mut material, map(&self.finish), |it| maps.get(it, self.uv_sets()));
        self.set_alpha(&mut material, base.w);
        // Without its map, a glow would cover the whole surface.
        if !material.unlit && self.emissive.is_some() == material.emissive_texture.is_some() {
            let strength = json.extensions.as_ref().and_then(|all| all.emissive_strength.as_ref());
            let strength =
                strength.map_or(1.0, |strength| strength.emissive_strength.0.clamp(0.0, limits::MAGNITUDE));
            material.emissive = Vec3::from(json.emissive_factor.0).clamp(Vec3::ZERO, Vec3::ONE) * strength;
        }
        let mut finish = Highlights {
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
        material.finish.opacity = Some(material.opacity);
        if !matches!(material.alpha_mode, AlphaMode::Cutout(_)) {
            let transmission = if material.is_all_metal() { 0.0 } else { material.finish.transmission };
            material.opacity *= 1.0 - (1.0 - GLASS_OPACITY) * transmission;
        }
    }
}
