//! Decoding pictures, each once and many at a time.

pub(super) mod convert;
mod decode;
mod ktx;
mod tiff;

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use image::{DynamicImage, Rgba, RgbaImage};
use rayon::prelude::*;

use super::error::{shown, within_limit};
use super::files::{self, file_name};
use super::warnings::Warnings;
use super::{LoadError, Progress};
use crate::scene::{Texture, limits};
use convert::Alpha;
pub(super) use decode::Picture;

/// What a picture is wanted for, which decides how it is converted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Usage {
    /// As it is.
    Plain,
    /// Its alpha if it has any, and otherwise its brightness as alpha.
    Opacity,
    /// A normal map as it is; any other picture as heights.
    Bump,
    /// A grey picture as heights; any other as it is.
    Normals,
}

#[derive(Default)]
pub(super) struct Textures {
    /// `None` for a file that could not be used.
    by_file: HashMap<(PathBuf, Usage), Option<Arc<Texture>>>,
    /// `by_file` keeps these textures, and so their addresses, alive.
    alphas: HashMap<*const Texture, Alpha>,
    pixels: u64,
}

/// A picture that is still to be decoded.
pub(super) struct Encoded<'a> {
    pub name: String,
    /// Its own file, if it has one.
    pub path: Option<PathBuf>,
    /// What messages call it.
    pub place: String,
    pub bytes: Cow<'a, [u8]>,
}

impl Textures {
    /// Decodes those of `paths` that are new, for [`Self::get`].
    pub fn load<'p>(
        &mut self,
        paths: impl IntoIterator<Item = &'p Path>,
        warnings: &mut Warnings,
        progress: &Progress,
    ) -> Result<(), LoadError> {
        let mut encoded = Vec::new();
        for path in paths.into_iter().collect::<BTreeSet<_>>() {
            if self.by_file.contains_key(&(path.into(), Usage::Plain)) {
                continue;
            }
            self.by_file.insert((path.into(), Usage::Plain), None);
            match files::read(path, limits::FILE_BYTES) {
                Ok(bytes) => {
                    let (name, place) = (file_name(path), shown(path));
                    encoded.push(Encoded { name, path: Some(path.into()), place, bytes });
                }
                Err(error) => warnings.add(format_args!("{error}; drawn without this texture")),
            }
        }
        for texture in self.decode(encoded, warnings, progress)?.into_iter().flatten() {
            if let Some(path) = texture.path.clone() {
                self.by_file.insert((path, Usage::Plain), Some(texture));
            }
        }
        Ok(())
    }

    /// A damaged picture is a warning and `None`. One beyond a limit fails before any is decoded.
    pub fn decode(
        &mut self,
        all: Vec<Encoded>,
        warnings: &mut Warnings,
        progress: &Progress,
    ) -> Result<Vec<Option<Arc<Texture>>>, LoadError> {
        for Encoded { place, bytes, .. } in &all {
            if let Ok(size) = Picture::new(bytes).and_then(Picture::size) {
                self.admit(size).map_err(|cause| LoadError::new(format_args!("{place}: {cause}")))?;
            }
        }
        let (started, total) = (AtomicUsize::new(0), all.len());
        let decode = |Encoded { name, path, place, bytes }| {
            progress.report("Decoding textures", started.fetch_add(1, Ordering::Relaxed), total)?;
            let pixels = Picture::new(&bytes).and_then(Picture::decode).map(DynamicImage::into_rgba8);
            let pixels = pixels.map_err(|cause| format!("{place}: {cause}"));
            Ok(pixels.map(|pixels| Arc::new(Texture::new(name, path, pixels))))
        };
        let decoded: Vec<_> = all.into_par_iter().map(decode).collect::<Result<_, LoadError>>()?;
        let mut warn = |cause: String| warnings.add(format_args!("{cause}; drawn without this texture"));
        Ok(decoded.into_iter().map(|texture| texture.map_err(&mut warn).ok()).collect())
    }

    /// The picture that [`Self::load`] read from `path`, if it could.
    pub fn get(&mut self, path: &Path, usage: Usage) -> Option<Arc<Texture>> {
        let plain = self.by_file.get(&(path.into(), Usage::Plain))?.clone()?;
        let convert = || {
            let converted = match usage {
                Usage::Opacity if !convert::has_alpha(&plain.pixels) => convert::brightness_as_alpha,
                Usage::Bump if !convert::is_normal_map(&plain.pixels) => convert::normals_from_heights,
                Usage::Normals if convert::is_grey(&plain.pixels) => convert::normals_from_heights,
                _ => return Some(plain),
            };
            let pixels = converted(&plain.pixels);
            Some(Arc::new(Texture::new(plain.name.clone(), plain.path.clone(), pixels)))
        };
        self.by_file.entry((path.into(), usage)).or_insert_with(convert).clone()
    }

    /// Of a texture from [`Self::get`]. Many materials may share one, so it is looked through once.
    pub fn alpha(&mut self, texture: &Arc<Texture>) -> Alpha {
        *self.alphas.entry(Arc::as_ptr(texture)).or_insert_with(|| convert::alpha(&texture.pixels))
    }

    /// Counts a picture of this size towards the limits.
    pub fn admit(&mut self, (width, height): (u32, u32)) -> Result<(), String> {
        let pixels = u64::from(width) * u64::from(height);
        within_limit(width.max(height).into(), limits::TEXTURE_SIDE.into(), "pixels along one side")?;
        within_limit(pixels, limits::TEXTURE_PIXELS, "pixels")?;
        self.pixels += pixels;
        within_limit(self.pixels, limits::ALL_TEXTURE_PIXELS, "pixels, with the textures before it")
    }
}

/// One pixel that changes nothing, under the name of a picture that could not be read.
pub(super) fn stand_in(path: &Path, usage: Usage) -> Arc<Texture> {
    let pixel = match usage {
        Usage::Plain | Usage::Opacity => [255; 4],
        Usage::Bump | Usage::Normals => [128, 128, 255, 255],
    };
    let pixels = RgbaImage::from_pixel(1, 1, Rgba(pixel));
    Arc::new(Texture::new(file_name(path), Some(path.into()), pixels))
}
