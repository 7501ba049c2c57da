//! Decoding pictures, each once and many at a time.

pub(super) mod convert;
mod decode;
mod jpeg;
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
use crate::scene::{Alphas, Texture, limits};
use convert::Alpha;
pub(super) use decode::{DEFLATED_PIXELS_IN_A_BYTE, Picture, check_backed};

/// So many pixels need no data behind them, in one texture and in all, since a picture of one colour can be
/// packed to almost nothing.
const FREE_PIXELS: u64 = 1 << 24;
const ALL_FREE_PIXELS: u64 = 3 * FREE_PIXELS;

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
    free_pixels_taken: u64,
}

/// Or why it cannot be used.
type Decoded = Result<Arc<Texture>, LoadError>;

/// A picture that is still to be decoded.
pub(super) struct Encoded<'a> {
    pub name: String,
    /// Its own file, if it has one.
    pub path: Option<PathBuf>,
    /// What messages call it.
    pub place: String,
    pub bytes: Cow<'a, [u8]>,
}

impl Encoded<'_> {
    fn read(path: &Path) -> Result<Self, LoadError> {
        let bytes = files::read(path, limits::FILE_BYTES)?;
        Ok(Self { name: file_name(path), path: Some(path.into()), place: shown(path), bytes })
    }
}

/// A picture that is asked for by itself, and so cannot be done without.
pub(super) fn load_alone(path: &Path, usage: Usage, progress: &Progress) -> Result<Arc<Texture>, LoadError> {
    let mut decoded = Textures::default().try_decode(vec![Encoded::read(path)?], progress)?;
    Ok(converted(decoded.remove(0)?, usage))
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
            encoded.extend(Encoded::read(path).map_err(|error| warnings.without_texture(error)));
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
        let decoded = self.try_decode(all, progress)?.into_iter();
        Ok(decoded.map(|texture| texture.map_err(|error| warnings.without_texture(error)).ok()).collect())
    }

    fn try_decode(&mut self, all: Vec<Encoded>, progress: &Progress) -> Result<Vec<Decoded>, LoadError> {
        let at = |place: &str, cause: String| LoadError::new(format_args!("{place}: {cause}"));
        let check = |it: &Encoded| self.check(&it.bytes).map_err(|cause| at(&it.place, cause));
        let faults: Vec<_> = all.iter().map(check).collect::<Result<_, _>>()?;
        let (started, total) = (AtomicUsize::new(0), all.len());
        let decode = |(Encoded { name, path, place, bytes }, fault): (Encoded, Option<String>)| {
            progress.report("Decoding textures", started.fetch_add(1, Ordering::Relaxed), total)?;
            let picture = fault.map_or_else(|| Picture::new(&bytes), Err);
            let pixels = picture.and_then(Picture::decode).map(DynamicImage::into_rgba8);
            Ok(pixels
                .map(|pixels| Arc::new(Texture::new(name, path, pixels)))
                .map_err(|cause| at(&place, cause)))
        };
        all.into_par_iter().zip(faults).map(decode).collect()
    }

    /// By its header. Fails beyond a limit, and otherwise gives any reason not to decode it.
    fn check(&mut self, bytes: &[u8]) -> Result<Option<String>, String> {
        let (picture, size) = match Picture::new(bytes).and_then(|it| Ok((it, it.size()?))) {
            Ok(both) => both,
            Err(cause) => return Ok(Some(cause)),
        };
        pixels_within_limits(size)?;
        match picture.check_backed(FREE_PIXELS.min(ALL_FREE_PIXELS - self.free_pixels_taken)) {
            Ok(taken) => self.free_pixels_taken += taken,
            Err(cause) => return Ok(Some(cause)),
        }
        self.admit(size).map(|()| None)
    }

    /// The picture that [`Self::load`] read from `path`, if it could.
    pub fn get(&mut self, path: &Path, usage: Usage) -> Option<Arc<Texture>> {
        let plain = self.by_file.get(&(path.into(), Usage::Plain))?.clone()?;
        self.by_file.entry((path.into(), usage)).or_insert_with(|| Some(converted(plain, usage))).clone()
    }

    /// Of a texture from [`Self::get`]. Many materials may share one, so it is looked through once.
    pub fn alpha(&mut self, texture: &Arc<Texture>) -> Alpha {
        *self.alphas.entry(Arc::as_ptr(texture)).or_insert_with(|| convert::alpha(&texture.pixels))
    }

    /// Counts a picture of this size towards the limits.
    pub fn admit(&mut self, size: (u32, u32)) -> Result<(), String> {
        self.pixels += pixels_within_limits(size)?;
        within_limit(self.pixels, limits::ALL_TEXTURE_PIXELS, "pixels, with the textures before it")
    }
}

fn pixels_within_limits((width, height): (u32, u32)) -> Result<u64, String> {
    let pixels = u64::from(width) * u64::from(height);
    within_limit(width.max(height).into(), limits::TEXTURE_SIDE.into(), "pixels along one side")?;
    within_limit(pixels, limits::TEXTURE_PIXELS, "pixels").map(|()| pixels)
}

fn converted(plain: Arc<Texture>, usage: Usage) -> Arc<Texture> {
    let convert = match usage {
        Usage::Opacity if plain.alphas() == Alphas::AllSolid => convert::brightness_as_alpha,
        Usage::Bump if !convert::is_normal_map(&plain.pixels) => convert::normals_from_heights,
        Usage::Normals if convert::is_grey(&plain.pixels) => convert::normals_from_heights,
        _ => return plain,
    };
    Arc::new(Texture::new(plain.name.clone(), plain.path.clone(), convert(&plain.pixels)))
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
