//! Reading an environment's picture.

mod decoded;
mod openexr;
mod primaries;
mod radiance;

use std::path::Path;
use std::sync::Arc;

use glam::{Mat3, UVec2, Vec3};
use rayon::prelude::*;

use super::error::without_panic;
use super::textures::Picture;
use super::{LoadError, Loader};
use crate::scene::{EnvironmentMap, limits, linear_from_srgb};
use decoded::{Decoded, FREE_PIXELS, check_size};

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
    let decoded = without_panic(|| decode(&bytes)).flatten();
    let Decoded { size, mut pixels, to_srgb, warning } =
        decoded.map_err(|cause| LoadError::in_file(path, cause))?;
    if size.x.abs_diff(2 * size.y) > size.x / 50 && size != UVec2::ONE {
        let shape =
            format!("is {}x{}, but an equirectangular picture is twice as wide as high", size.x, size.y);
        loader.warnings.in_file(path, format_args!("{shape}; it is stretched over all directions"));
    }
    for warning in warning.into_iter().chain(mend(&mut pixels, to_srgb)) {
        loader.warnings.in_file(path, warning);
    }
    Ok(Arc::new(EnvironmentMap::new(path.into(), size, pixels)))
}

/// Makes `pixels` linear sRGB, finite and not negative, and says what was wrong with them.
fn mend(pixels: &mut [Vec3], to_srgb: Mat3) -> Option<String> {
    let is_sound = |value: &f32| (0.0..=limits::MAGNITUDE).contains(value);
    let unsound = pixels.par_iter().filter(|pixel| !pixel.to_array().iter().all(is_sound)).count();
    if unsound == 0 && to_srgb == Mat3::IDENTITY {
        return None;
    }
    // A sun that overflowed 16 bits was at least the largest number that they hold.
    let sound = pixels.iter().flat_map(Vec3::to_array).filter(is_sound);
    let brightest = sound.fold(half::f16::MAX.to_f32(), f32::max);
    pixels.par_iter_mut().for_each(|pixel| {
        // In a narrow gamut a negative value is a colour beyond it, so those are clipped last.
        let finite = pixel.map(|value| if value.is_nan() { 0.0 } else { value.clamp(-brightest, brightest) });
        *pixel = (to_srgb * finite).map(|value| if value > 0.0 { value.min(limits::MAGNITUDE) } else { 0.0 });
    });
    (unsound > 0).then(|| {
        format!(
            "has {unsound} NaN, negative or infinite pixels; they count as 0, or as {brightest} if infinite"
        )
    })
}

fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    if bytes.starts_with(&[0x76, 0x2F, 0x31, 0x01]) {
        return openexr::decode(bytes);
    }
    let picture = match Picture::new(bytes) {
        Ok(picture) => picture,
        Err(_) if radiance::is_radiance(bytes) => return radiance::decode(bytes),
        Err(cause) => return Err(cause + ", nor HDR or EXR"),
    };
    let size = picture.size()?;
    let size = check_size([size.0.into(), size.1.into()])?;
    picture.check_backed(FREE_PIXELS)?;
    let picture = picture.decode()?;
    let is_light = matches!(picture.color(), image::ColorType::Rgb32F | image::ColorType::Rgba32F);
    let values = picture.into_rgb32f();
    let light =
        |rgb| if is_light { Vec3::from_slice(rgb) } else { Vec3::from_slice(rgb).map(linear_from_srgb) };
    Ok(Decoded {
        size,
        pixels: values.par_chunks(3).map(light).collect(),
        to_srgb: Mat3::IDENTITY,
        warning: None,
    })
}
