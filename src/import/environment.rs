//! Reading an environment's picture.

use std::io::Cursor;
use std::path::Path;
use std::sync::Arc;

use glam::{UVec2, Vec3};
use image::codecs::hdr::HdrDecoder;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use rayon::prelude::*;

use super::error::{damaged, within_limit};
use super::textures::Picture;
use super::{LoadError, Loader};
use crate::scene::{EnvironmentMap, limits, linear_from_srgb};

/// Of pictures that can be a texture or an environment.
pub(crate) const TEXTURE_EXTENSIONS: &[&str] =
    &["png", "jpg", "jpeg", "tga", "bmp", "webp", "tif", "tiff", "gif", "ktx2"];
/// Of those that can only be an environment.
pub(crate) const RADIANCE_EXTENSIONS: &[&str] = &["hdr", "exr"];

/// Whether a file of this name is a picture, and so no scene or model.
pub(crate) fn is_picture(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    TEXTURE_EXTENSIONS.iter().chain(RADIANCE_EXTENSIONS).any(|it| extension == *it)
}

/// One black pixel, under the name of a picture that is still to be read.
pub(super) fn stand_in(path: &Path) -> Arc<EnvironmentMap> {
    Arc::new(EnvironmentMap::new(path.into(), UVec2::ONE, vec![Vec3::ZERO]))
}

pub(super) fn load(loader: &mut Loader, path: &Path) -> Result<Arc<EnvironmentMap>, LoadError> {
    loader.progress.report("Reading the environment", 0, 1)?;
    let bytes = loader.files.read(path, limits::FILE_BYTES)?;
    let picture = decode(&bytes).map_err(|cause| LoadError::in_file(path, cause))?;
    let size = UVec2::new(picture.width(), picture.height());
    if size.x.abs_diff(2 * size.y) > size.x / 50 && size != UVec2::ONE {
        let shape =
            format!("is {}x{}, but an equirectangular picture is twice as wide as high", size.x, size.y);
        loader.warnings.in_file(path, format_args!("{shape}; it is stretched over all directions"));
    }
    let is_light = matches!(picture, DynamicImage::ImageRgb32F(_) | DynamicImage::ImageRgba32F(_));
    let mut values = picture.into_rgb32f().into_raw();
    if !is_light {
        values.par_iter_mut().for_each(|value| *value = linear_from_srgb(*value));
    }
    let is_sound = |value: &f32| (0.0..=limits::MAGNITUDE).contains(value);
    let unsound = values.par_chunks(3).filter(|pixel| !pixel.iter().all(is_sound)).count();
    if unsound > 0 {
        // A sun that overflowed 16 bits is infinite, and should not turn black.
        let brightest = values.iter().copied().filter(is_sound).fold(0.0, f32::max);
        values.iter_mut().for_each(|value| *value = if *value > 0.0 { value.min(brightest) } else { 0.0 });
        let mended = "they count as 0, or as the brightest sound value";
        loader
            .warnings
            .in_file(path, format_args!("has {unsound} NaN, negative or infinite pixels; {mended}"));
    }
    Ok(Arc::new(EnvironmentMap::new(path.into(), size, bytemuck::cast_slice(&values).to_vec())))
}

fn decode(bytes: &[u8]) -> Result<DynamicImage, String> {
    let decoder: Box<dyn ImageDecoder> = match bytes {
        // Programs write their own names after these two.
        [b'#', b'?', ..] => Box::new(HdrDecoder::new_nonstrict(Cursor::new(bytes)).map_err(damaged)?),
        [0x76, 0x2F, 0x31, 0x01, ..] => {
            let mut reader = ImageReader::with_format(Cursor::new(bytes), ImageFormat::OpenExr);
            reader.no_limits();
            Box::new(reader.into_decoder().map_err(damaged)?)
        }
        _ => {
            let picture = Picture::new(bytes).map_err(|cause| cause + ", nor HDR or EXR")?;
            check_size(picture.size()?)?;
            return picture.decode();
        }
    };
    check_size(decoder.dimensions())?;
    DynamicImage::from_decoder(decoder).map_err(damaged)
}

fn check_size((width, height): (u32, u32)) -> Result<(), String> {
    within_limit(width.into(), limits::ENVIRONMENT_WIDTH.into(), "pixels across")?;
    within_limit(height.into(), (limits::ENVIRONMENT_WIDTH / 2).into(), "pixels down")?;
    if width == 0 || height == 0 { Err("has no pixels".into()) } else { Ok(()) }
}
