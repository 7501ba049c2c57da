//! One model or texture at a time, for a scene that is being edited.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::loader::Loader;
use super::model_file::ModelOptions;
use super::textures::Usage;
use super::{LoadError, Progress, any_model, built_in, environment, files, photometry, textures};
use crate::scene::{
    EnvironmentMap, Material, Model, ModelSource, Profile, Scene, Texture, TextureMap, UpAxis, limits,
};

/// The place of one of a material's textures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TextureSlot(usize);

type Field = fn(&mut Material) -> &mut Option<TextureMap>;

const SLOTS: [(&str, Usage, Field); 16] = [
    ("Colour", Usage::Plain, |it| &mut it.texture),
    ("Normal", Usage::Normals, |it| &mut it.normal_texture),
    ("Emissive", Usage::Plain, |it| &mut it.emissive_texture),
    ("Opacity", Usage::Opacity, |it| &mut it.opacity_texture),
    ("Specular", Usage::Plain, |it| &mut it.specular_texture),
    ("Metallic", Usage::Plain, |it| &mut it.finish.maps.metallic),
    ("Roughness", Usage::Plain, |it| &mut it.finish.maps.roughness),
    ("Occlusion", Usage::Plain, |it| &mut it.finish.maps.occlusion),
    ("Transmission", Usage::Plain, |it| &mut it.finish.maps.transmission),
    ("Specular", Usage::Opacity, |it| &mut it.finish.maps.specular_strength),
    ("Specular tint", Usage::Plain, |it| &mut it.finish.maps.specular_color),
    ("Clear coat", Usage::Plain, |it| &mut it.finish.maps.clearcoat),
    ("Coat rough.", Usage::Plain, |it| &mut it.finish.maps.clearcoat_roughness),
    ("Coat normal", Usage::Normals, |it| &mut it.finish.maps.clearcoat_normal),
    ("Sheen", Usage::Plain, |it| &mut it.finish.maps.sheen),
    ("Sheen rough.", Usage::Opacity, |it| &mut it.finish.maps.sheen_roughness),
];

impl TextureSlot {
    pub const COLOR: Self = Self(0);
    pub const OPACITY: Self = Self(3);
    const PHONG_SPECULAR: Self = Self(4);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..SLOTS.len()).map(Self)
    }

    /// Those that a shading model reads.
    pub fn used(is_physical: bool) -> impl Iterator<Item = Self> {
        let phong = Self::PHONG_SPECULAR;
        Self::all().filter(move |slot| if is_physical { *slot != phong } else { slot.0 <= phong.0 })
    }

    pub fn name(self) -> &'static str {
        SLOTS[self.0].0
    }

    pub fn of(self, material: &mut Material) -> &mut Option<TextureMap> {
        SLOTS[self.0].2(material)
    }
}

/// A file that a scene uses, and how it is read.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AssetName {
    pub path: PathBuf,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Kind {
    Model(UpAxis),
    Texture(Usage),
    Environment,
    Profile,
}

#[derive(Clone, Debug)]
pub(crate) enum Asset {
    Model(Arc<Model>),
    Texture(Arc<Texture>),
    Environment(Arc<EnvironmentMap>),
    Profile(Arc<Profile>),
}

/// Models, pictures and profiles by the files that they were read from.
#[derive(Debug, Default)]
pub(crate) struct Assets {
    by_name: HashMap<AssetName, Asset>,
    pub warnings: Vec<String>,
    /// Every file on disk that was read or looked for.
    pub files: Vec<PathBuf>,
}

impl AssetName {
    pub fn model(path: &Path, up: UpAxis) -> Self {
        Self { path: files::absolute(path), kind: Kind::Model(up) }
    }

    pub fn texture(path: &Path, slot: TextureSlot) -> Self {
        Self { path: files::absolute(path), kind: Kind::Texture(SLOTS[slot.0].1) }
    }

    pub fn environment(path: &Path) -> Self {
        Self { path: files::absolute(path), kind: Kind::Environment }
    }

    pub fn profile(path: &Path) -> Self {
        Self { path: files::absolute(path), kind: Kind::Profile }
    }

    /// `None` unless it came from a file.
    pub fn of_model(model: &Model) -> Option<Self> {
        let ModelSource::File { path, up } = &model.source else { return None };
        Some(Self { path: path.clone(), kind: Kind::Model(*up) })
    }

    fn read(&self, loader: &mut Loader, always_tangents: bool) -> Result<Asset, LoadError> {
        let path = self.path.as_path();
        loader.files.touch(path);
        Ok(match self.kind {
            Kind::Model(up) => Asset::Model(
                any_model::load(loader, path, ModelOptions { up, always_tangents })?.model.into(),
            ),
            Kind::Environment => Asset::Environment(environment::load(loader, path)?),
            Kind::Profile => Asset::Profile(loader.load_profile(path)?),
            Kind::Texture(usage) => Asset::Texture(textures::load_alone(path, usage, loader.progress)?),
        })
    }
}

impl Assets {
    /// Those that `scene` holds.
    pub fn of(scene: &Scene) -> Self {
        let mut by_name = HashMap::new();
        exchange(&mut scene.clone(), |name, asset| by_name.insert(name, asset).and(None));
        Self { by_name, ..Self::default() }
    }

    /// What cannot be read is left out, and the first such failure comes with the rest. With `tangents`, models
    /// can take any normal map.
    pub fn read(names: Vec<AssetName>, tangents: bool, progress: &Progress) -> (Self, Option<LoadError>) {
        let (mut loader, mut by_name, mut failure) = (Loader::new(progress), HashMap::new(), None);
        for name in names {
            match name.read(&mut loader, tangents) {
                Ok(asset) => drop(by_name.insert(name, asset)),
                Err(error) => drop(failure.get_or_insert(error)),
            }
        }
        let (warnings, files) = loader.finish();
        (Self { by_name, warnings, files }, failure)
    }

    pub fn get(&self, name: &AssetName) -> Option<&Asset> {
        self.by_name.get(name)
    }

    /// The files on disk that are here and not in `other`.
    pub fn missing_from(&self, other: &Self) -> Vec<AssetName> {
        let is_missing =
            |name: &&AssetName| other.get(name).is_none() && built_in::asset_name(&name.path).is_none();
        self.by_name.keys().filter(is_missing).cloned().collect()
    }

    /// Puts them in the place of earlier readings of the same files.
    pub fn give_to(&self, scene: &mut Scene) {
        if !self.by_name.is_empty() {
            exchange(scene, |name, _| self.get(&name).cloned());
        }
    }
}

/// Undoes the copying of embedded files, and of profiles from inside models, that saving `scene` in `folder` has done.
pub(crate) fn embed_again(scene: &mut Scene, folder: &Path) {
    let (progress, folder) = (Progress::default(), folder.canonicalize().unwrap_or_else(|_| folder.into()));
    let (mut loader, mut read) = (Loader::new(&progress), HashMap::new());
    let any_scene = built_in::scene_path("any");
    let root = any_scene.ancestors().nth(2).unwrap_or(&any_scene);
    exchange(scene, |AssetName { path, kind }, _| {
        let within: PathBuf = path.strip_prefix(&folder).ok()?.components().skip(1).collect();
        if kind == Kind::Profile && within.to_string_lossy().starts_with("profile-") {
            let from_copy = |name: &AssetName| {
                photometry::from_memory(&files::read(&name.path, limits::PROFILE_BYTES).ok()?)
                    .ok()
                    .map(Asset::Profile)
            };
            return read.entry(AssetName { path, kind }).or_insert_with_key(from_copy).clone();
        }
        let name = AssetName { path: root.join(within), kind };
        built_in::contents(&name.path)?;
        read.entry(name).or_insert_with_key(|name| name.read(&mut loader, false).ok()).clone()
    });
}

/// Offers `other` each use of a file, and takes what it gives in return.
fn exchange(scene: &mut Scene, mut other: impl FnMut(AssetName, Asset) -> Option<Asset>) {
    for object in &mut scene.objects {
        if let Some(name) = AssetName::of_model(&object.model)
            && let Some(Asset::Model(model)) = other(name, Asset::Model(object.model.clone()))
        {
            object.model = model;
        }
    }
    for material in &mut scene.materials {
        for (_, usage, field) in SLOTS {
            if let Some(map) = field(material)
                && let Some(path) = map.texture.path.clone()
                && let Some(Asset::Texture(texture)) =
                    other(AssetName { path, kind: Kind::Texture(usage) }, Asset::Texture(map.texture.clone()))
            {
                map.texture = texture;
            }
        }
    }
    for light in &mut scene.lights {
        if let Some(profile) = &mut light.profile
            && let Some(path) = profile.path()
            && let name = (AssetName { path: path.into(), kind: Kind::Profile })
            && let Some(Asset::Profile(newer)) = other(name, Asset::Profile(profile.clone()))
        {
            *profile = newer;
        }
        if let Some(map) = &mut light.texture
            && let Some(path) = map.texture.path.clone()
            && let name = (AssetName { path, kind: Kind::Texture(Usage::Plain) })
            && let Some(Asset::Texture(texture)) = other(name, Asset::Texture(map.texture.clone()))
        {
            *map = Arc::new(texture.into());
        }
    }
    if let Some(map) = scene.environment.as_mut().and_then(|it| it.map.as_mut())
        && let name = (AssetName { path: map.path.clone(), kind: Kind::Environment })
        && let Some(Asset::Environment(newer)) = other(name, Asset::Environment(map.clone()))
    {
        *map = newer;
    }
}
