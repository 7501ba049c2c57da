//! The textures that glTF materials refer to, with their samplers and transforms.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use glam::{Affine2, Vec2};
use gltf::json::texture::{MagFilter, WrappingMode};
use gltf::json::{Image, Index, Root, Texture as JsonTexture};
use serde::{Deserialize, Serialize};

use super::container::{Document, Target};
use super::lookup::{Fallible, get, valid};
use crate::import::error::shown;
use crate::import::textures::{Encoded, Usage, stand_in};
use crate::import::{LoadError, Loader};
use crate::scene::{Filter, Sampling, Texture, TextureMap, UvSet, Wrap};

const BASIS: &str = "KHR_texture_basisu";

/// Which `TEXCOORD_n` go into a vertex's two pairs of coordinates.
pub(super) type UvSets = [u32; 2];

/// What all of glTF's kinds of texture reference have in common.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Reference {
    index: Index<JsonTexture>,
    #[serde(default)]
    tex_coord: u32,
    extensions: Option<ReferenceExtensions>,
}

#[derive(Clone, Deserialize)]
struct ReferenceExtensions {
    #[serde(rename = "KHR_texture_transform")]
    transform: Option<gltf::json::extensions::texture::TextureTransform>,
}

impl Reference {
    pub fn of(json: &impl Serialize) -> Option<Self> {
        serde_json::from_value(serde_json::to_value(json).ok()?).ok()
    }

    pub fn uv_set(&self) -> u32 {
        let transform = self.extensions.as_ref().and_then(|all| all.transform.as_ref());
        transform.and_then(|transform| transform.tex_coord).unwrap_or(self.tex_coord)
    }

    fn transform(&self) -> Affine2 {
        let Some(t) = self.extensions.as_ref().and_then(|all| all.transform.as_ref()) else {
            return Affine2::IDENTITY;
        };
        // The angle is anticlockwise in the picture, where v runs down.
        let transform =
            Affine2::from_scale_angle_translation(t.scale.0.into(), -t.rotation.0, Vec2::from(t.offset.0));
        if transform.is_finite() { transform } else { Affine2::IDENTITY }
    }

    /// `None` for a texture whose only picture is in a format of some extension that we lack.
    fn image(&self, root: &Root) -> Fallible<Option<Index<Image>>> {
        let texture = get(root, "textures", self.index)?;
        let of_extension = |name: &&str| {
            let source = texture.extensions.as_ref()?.others.get(*name)?["source"].as_u64()?;
            Some(Index::new(source.try_into().ok()?))
        };
        // The gltf crate marks an absent source so.
        let plain = Some(texture.source).filter(|source| source.value() != u32::MAX as usize);
        // Where KTX2 is required, a plain picture beside it is only a placeholder.
        let required = Some(&BASIS).filter(|_| root.extensions_required.iter().any(|name| name == BASIS));
        let other = || ["EXT_texture_webp", BASIS].iter().find_map(of_extension);
        let image = required.and_then(of_extension).or(plain).or_else(other);
        image.map(|image| get(root, "images", image).map(|_| image)).transpose()
    }
}

/// The decoded images of one file.
pub(super) struct Maps<'a> {
    root: &'a Root,
    images: HashMap<Index<Image>, Arc<Texture>>,
    /// For files that could not be read.
    stand_ins: HashMap<Index<Image>, Arc<Texture>>,
}

impl<'a> Maps<'a> {
    pub fn load(loader: &mut Loader, document: &'a Document, used: &[&Reference]) -> Result<Self, LoadError> {
        let (root, path) = (&document.root, document.path);
        let images = used.iter().filter_map(|reference| reference.image(root).transpose());
        let images =
            images.collect::<Fallible<BTreeSet<_>>>().map_err(|cause| LoadError::in_file(path, cause))?;
        // Those that are not drawn are the model's files all the same, which no output may replace.
        for uri in root.images.iter().filter_map(|image| image.uri.as_ref()) {
            _ = document.follow(uri, &mut loader.files);
        }
        let (mut files, mut embedded_indices, mut embedded) = (Vec::new(), Vec::new(), Vec::new());
        for index in images {
            let (image, place) = (&root.images[index.value()], format!("{}: images[{index}]", shown(path)));
            let bytes = match (image.buffer_view, &image.uri) {
                (Some(view), _) => document.view(view).map(|(bytes, _)| bytes.into()),
                (None, None) => Err("has no data".into()),
                (None, Some(uri)) => match document.follow(uri, &mut loader.files) {
                    Ok(Target::File(file)) => {
                        files.push((index, file));
                        continue;
                    }
                    Ok(Target::Data(data)) => data.decode().map(Into::into),
                    Err(cause) => Err(cause),
                },
            };
            match bytes {
                Ok(bytes) => {
                    let name = image.name.clone().unwrap_or_else(|| format!("image {index}"));
                    embedded_indices.push(index);
                    embedded.push(Encoded { name, path: None, place, bytes });
                }
                Err(cause) => loader.warnings.without_texture(format_args!("{place}: {cause}")),
            }
        }
        loader.load_textures(files.iter().map(|(_, file)| file.as_path()))?;
        let decoded = embedded_indices.into_iter().zip(loader.decode_textures(embedded)?);
        let images = decoded.filter_map(|(index, texture)| Some((index, texture?))).collect();
        let mut maps = Self { root, images, stand_ins: HashMap::new() };
        for (index, file) in files {
            match loader.textures.get(&file, Usage::Plain) {
                Some(texture) => maps.images.insert(index, texture),
                None => maps.stand_ins.insert(index, stand_in(&file, Usage::Plain)),
            };
        }
        Ok(maps)
    }

    pub fn get(&self, reference: &Reference, uv_sets: UvSets) -> Option<TextureMap> {
        let texture = self.images.get(&reference.image(self.root).ok()??)?.clone();
        let uv_set = if reference.uv_set() == uv_sets[1] { UvSet::Second } else { UvSet::First };
        let sampling = self.sampling(reference).unwrap_or_default();
        Some(TextureMap { texture, uv_set, transform: reference.transform(), sampling })
    }

    pub fn stand_in(&self, reference: &Reference) -> Option<TextureMap> {
        Some(TextureMap::new(self.stand_ins.get(&reference.image(self.root).ok()??)?.clone()))
    }

    fn sampling(&self, reference: &Reference) -> Option<Sampling> {
        let sampler = self.root.get(self.root.get(reference.index)?.sampler?)?;
        let wrap = [&sampler.wrap_s, &sampler.wrap_t].map(|mode| match valid(mode) {
            Some(WrappingMode::ClampToEdge) => Wrap::Clamp,
            Some(WrappingMode::MirroredRepeat) => Wrap::Mirror,
            Some(WrappingMode::Repeat) | None => Wrap::Repeat,
        });
        let is_nearest = sampler.mag_filter.as_ref().and_then(valid) == Some(MagFilter::Nearest);
        Some(Sampling { wrap, filter: if is_nearest { Filter::Nearest } else { Filter::Linear } })
    }
}
