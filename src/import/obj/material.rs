//! From MTL's materials to ours.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use glam::Vec3;

use super::map::MapStatement;
use super::mtl::{self, Library};
use super::survey::Mention;
use crate::import::files::{Search, folder_of};
use crate::import::geometry::plain_material;
use crate::import::text::statements::shortest_name;
use crate::import::textures::convert::Alpha;
use crate::import::textures::{Textures, Usage, stand_in};
use crate::import::{LoadError, Loader};
use crate::scene::{AlphaMode, Material, TextureMap};

/// A material for each of `used`. One that no library defines is plain grey.
pub(super) fn load(
    loader: &mut Loader,
    obj: &Path,
    libraries: &[Mention],
    used: &[Mention],
) -> Result<Vec<Material>, LoadError> {
    let (libraries, mut expects_all) = mtl::load(loader, obj, libraries);
    let index = Index::new(&libraries);
    let mut sources = Vec::new();
    for Mention { name, line } in used {
        let found = index.get(name);
        // Blender writes these for faces that have no material.
        let means_none = matches!(name.as_str(), "" | "None" | "(null)");
        if libraries.is_empty() && expects_all && !means_none {
            loader.warnings.at_line(obj, *line, "uses materials, but names no library; they are plain grey");
            expects_all = false;
        } else if found.is_none() && expects_all && !means_none {
            let warning = format_args!("no library defines the material \"{name}\"; it is plain grey");
            loader.warnings.at_line(obj, *line, warning);
        }
        sources.push(found.map(|(library, mtl)| Source::new(loader, obj, library, mtl)));
    }
    let maps = sources.iter().flatten().flat_map(Source::maps);
    loader.load_textures(maps.map(|map| map.path.as_path()))?;

    let material = |(source, Mention { name, .. }): (&Option<Source>, &Mention)| match source {
        Some(source) => source.material(&mut loader.textures),
        None => plain_material(if name.is_empty() { "default" } else { name }),
    };
    let mut materials: Vec<Material> = sources.iter().zip(used).map(material).collect();
    if !materials.is_empty() && materials.iter().all(|material| material.opacity == 0.0) {
        loader.warnings.in_file(obj, "every material has `d 0`, which would hide the model; drawn opaque");
        materials.iter_mut().for_each(|material| material.opacity = 1.0);
    }
    Ok(materials)
}

type Definition<'a> = (&'a Library, &'a tobj::Material);

/// The materials of all libraries by name. The first with a name counts.
struct Index<'a> {
    exact: HashMap<&'a str, Definition<'a>>,
    /// `None` where two materials have the same loose name.
    loose: HashMap<String, Option<Definition<'a>>>,
}

impl<'a> Index<'a> {
    fn new(libraries: &'a [Library]) -> Self {
        let mut index = Self { exact: HashMap::new(), loose: HashMap::new() };
        for (library, mtl) in libraries.iter().flat_map(|l| l.materials.iter().map(move |mtl| (l, mtl))) {
            if !index.exact.contains_key(mtl.name.as_str()) {
                index.exact.insert(&mtl.name, (library, mtl));
                index
                    .loose
                    .entry(loose(&mtl.name))
                    .and_modify(|one| *one = None)
                    .or_insert(Some((library, mtl)));
            }
        }
        index
    }

    fn get(&self, name: &str) -> Option<Definition<'a>> {
        self.exact.get(name).copied().or_else(|| *self.loose.get(&loose(name))?)
    }
}

/// Without letter case, spacing or a comment. The number in 3ds Max's `Material #25` is no comment.
fn loose(name: &str) -> String {
    let short = shortest_name(name);
    let is_numbered = name.rsplit_once('#').is_some_and(|(_, number)| number.parse::<u32>().is_ok());
    let words: Vec<_> = if is_numbered { name } else { short }.split_whitespace().collect();
    words.join("_").to_lowercase()
}

/// A map statement, and where its picture is or should be.
struct Map {
    statement: MapStatement,
    path: PathBuf,
}

impl Map {
    fn get(&self, textures: &mut Textures, usage: Usage) -> Option<TextureMap> {
        Some(self.statement.applied_to(TextureMap::new(textures.get(&self.path, usage)?)))
    }
}

/// A material whose pictures have been looked for, but not yet read.
struct Source<'a> {
    mtl: &'a tobj::Material,
    is_from_blender: bool,
    color: Option<Map>,
    specular: Option<Map>,
    emissive: Option<Map>,
    opacity: Option<Map>,
    roughness: Option<Map>,
    metallic: Option<Map>,
    normal: Option<(Map, Usage)>,
}

impl<'a> Source<'a> {
    fn new(loader: &mut Loader, obj: &Path, library: &Library, mtl: &'a tobj::Material) -> Self {
        let folders = [folder_of(&library.path), folder_of(obj)];
        let mut map = |text: Option<&String>| {
            let statement = MapStatement::parse(text?)?;
            let mut find = |name| loader.files.find(name, &folders, Search::Nearby);
            let (Ok(path) | Err(path)) =
                find(&statement.file).or_else(|_| find(shortest_name(&statement.file)));
            Some(Map { statement, path })
        };
        Self {
            mtl,
            is_from_blender: library.is_from_blender,
            color: map(mtl.diffuse_texture.as_ref()).or_else(|| map(mtl.ambient_texture.as_ref())),
            specular: map(mtl.specular_texture.as_ref()),
            emissive: map(mtl.unknown_param.get("map_Ke")),
            roughness: map(mtl.unknown_param.get("map_Pr")),
            metallic: map(mtl.unknown_param.get("map_Pm")),
            opacity: map(mtl.dissolve_texture.as_ref()),
            normal: map(mtl.unknown_param.get("norm"))
                .map(|map| (map, Usage::Normals))
                .or_else(|| Some((map(mtl.normal_texture.as_ref())?, Usage::Bump))),
        }
    }

    fn maps(&self) -> impl Iterator<Item = &Map> {
        let maps =
            [&self.color, &self.specular, &self.emissive, &self.opacity, &self.roughness, &self.metallic];
        maps.into_iter().flatten().chain(self.normal.as_ref().map(|(map, _)| map))
    }

    fn material(&self, textures: &mut Textures) -> Material {
        let mut get = |map: &Option<Map>, usage| map.as_ref()?.get(textures, usage);
        let mut material = Material {
            texture: get(&self.color, Usage::Plain),
            specular_texture: get(&self.specular, Usage::Plain),
            emissive_texture: get(&self.emissive, Usage::Plain),
            opacity_texture: get(&self.opacity, Usage::Opacity),
            normal_texture: self.normal.as_ref().and_then(|(map, usage)| map.get(textures, *usage)),
            normal_scale: self.normal.as_ref().map_or(1.0, |(map, _)| map.statement.bump_scale),
            opacity: self.opacity(),
            ..plain_material(&self.mtl.name)
        };
        self.set_colors(&mut material);
        self.set_finish(&mut material, textures);
        set_alpha_mode(&mut material, textures);
        if let (None, Some(missing)) = (&material.texture, &self.color) {
            material.texture = Some(TextureMap::new(stand_in(&missing.path, Usage::Plain)));
        }
        material
    }

    fn set_colors(&self, material: &mut Material) {
        let mtl = self.mtl;
        let unless_black =
            |color: Option<[f32; 3]>| color.map(Vec3::from).filter(|&color| color != Vec3::ZERO);
        // Exporters write black where a map takes the colour's place.
        let under = |map: &Option<TextureMap>, color, otherwise| {
            unless_black(color).unwrap_or(if map.is_some() { Vec3::ONE } else { otherwise })
        };
        let is_black = mtl.diffuse.is_some() && self.color.is_none();
        material.diffuse =
            under(&material.texture, mtl.diffuse, if is_black { Vec3::ZERO } else { material.diffuse });
        material.emissive = under(&material.emissive_texture, mtl.emissive, Vec3::ZERO);
        // Blender's `Ka` says how metallic the surface is.
        material.ambient =
            unless_black(mtl.ambient).filter(|_| !self.is_from_blender).unwrap_or(material.diffuse);
        material.shininess = mtl.shininess.map_or(material.shininess, |exponent| exponent.max(0.0));
        if material.shininess > 0.0 && !matches!(mtl.illumination_model, Some(0 | 1)) {
            material.specular = under(&material.specular_texture, mtl.specular, Vec3::ZERO);
        }
    }

    /// A map takes the place of its number, which exporters leave at whatever it was before.
    fn set_finish(&self, material: &mut Material, textures: &mut Textures) {
        let maps = &mut material.finish.maps;
        [maps.roughness, maps.metallic] =
            [&self.roughness, &self.metallic].map(|it| it.as_ref()?.get(textures, Usage::Plain));
        let share = |map: &Option<TextureMap>, key: &str| {
            map.as_ref()
                .map(|_| 1.0)
                .or_else(|| Some(self.mtl.unknown_param.get(key)?.parse::<f32>().ok()?.clamp(0.0, 1.0)))
        };
        (material.roughness, material.metallic) =
            (share(&maps.roughness, "Pr"), share(&maps.metallic, "Pm").unwrap_or(0.0));
    }

    /// `Tr` is one minus `d`, but some exporters write `Tr 1` for an opaque surface.
    fn opacity(&self) -> f32 {
        let transparency = self.mtl.unknown_param.get("Tr").and_then(|text| text.parse::<f32>().ok());
        let from_transparency = transparency.filter(|&value| value < 1.0).map(|value| 1.0 - value);
        self.mtl.dissolve.or(from_transparency).unwrap_or(1.0).clamp(0.0, 1.0)
    }
}

/// A colour map's alpha counts only if it is a mask or `map_d` names it, since it may hold gloss.
fn set_alpha_mode(material: &mut Material, textures: &mut Textures) {
    let mut spread = |map: &Option<TextureMap>| map.as_ref().map(|map| textures.alpha(&map.texture));
    let spread =
        spread(&material.opacity_texture).or_else(|| spread(&material.texture).filter(|&a| a == Alpha::Mask));
    material.alpha_mode = match spread {
        None | Some(Alpha::Unused) => AlphaMode::Ignored,
        Some(Alpha::Mask) if material.opacity == 1.0 => AlphaMode::Cutout(0.5),
        Some(Alpha::Mask | Alpha::Graded) => AlphaMode::Blend,
    };
    // The colour map's alpha is applied anyway, and must not be applied twice.
    if material.alpha_mode == AlphaMode::Ignored || material.opacity_texture == material.texture {
        material.opacity_texture = None;
    }
}
