//! A picture on the host that keeps more than a display shows: its alpha, or its light.

use std::io::{self, Cursor};
use std::path::Path;

use glam::{UVec2, Vec3, Vec4};
use image::{ImageFormat, ImageResult, Rgba, Rgba32FImage, RgbaImage};

use crate::scene::RenderSettings;

/// A picture of light: after exposure, before tone mapping, and with premultiplied alpha. A surface's values go up
/// to 60,000, and have at least the precision of 16-bit floats. Visible lamps can be brighter.
#[derive(Clone, PartialEq)]
pub struct LinearPicture {
    image: Rgba32FImage,
    /// `None` for a view whose values are displayed as they are.
    display: Option<RenderSettings>,
}

impl LinearPicture {
    pub(super) fn new(image: Rgba32FImage, display: Option<RenderSettings>) -> Self {
        Self { image, display }
    }

    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.image.dimensions().into()
    }

    /// Red, green, blue and alpha, row by row from the top left.
    pub fn pixels(&self) -> &[[f32; 4]] {
        self.image.as_chunks().0
    }

    /// Writes an OpenEXR file, whole or not at all.
    pub fn save_exr(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save(path.as_ref(), |bytes| self.image.write_to(bytes, ImageFormat::OpenExr))
    }

    /// Writes a PNG file with alpha, whole or not at all. It is tone-mapped and encoded as its scene says.
    pub fn save_png(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let shown =
            straight_bytes(&self.image, |light| self.display.map_or(light, |it| it.display_exposed(light)));
        save(path.as_ref(), |bytes| shown.write_to(bytes, ImageFormat::Png))
    }

    pub(crate) fn into_image(self) -> Rgba32FImage {
        self.image
    }
}

impl std::fmt::Debug for LinearPicture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "LinearPicture({}x{})", self.image.width(), self.image.height())
    }
}

fn save(path: &Path, encode: impl FnOnce(&mut Cursor<Vec<u8>>) -> ImageResult<()>) -> io::Result<()> {
    let mut bytes = Cursor::default();
    encode(&mut bytes).map_err(io::Error::other)?;
    crate::import::write_atomically(path, bytes.get_ref())
}

pub(super) fn from_bytes(size: UVec2, bytes: &[u8], bytes_per_pixel: u64) -> Rgba32FImage {
    let bytes = &bytes[..size.element_product() as usize * bytes_per_pixel as usize];
    let values = match bytes_per_pixel {
        16 => bytes.as_chunks().0.iter().map(|&value| f32::from_ne_bytes(value)).collect(),
        _ => bytes.as_chunks().0.iter().map(|&value| half::f16::from_ne_bytes(value).to_f32()).collect(),
    };
    Rgba32FImage::from_raw(size.x, size.y, values).expect("a value for each channel")
}

/// With alpha that is not premultiplied, as PNG and GIF have it.
pub(super) fn straight_bytes(premultiplied: &Rgba32FImage, display: impl Fn(Vec3) -> Vec3) -> RgbaImage {
    RgbaImage::from_fn(premultiplied.width(), premultiplied.height(), |x, y| {
        let value = Vec4::from(premultiplied[(x, y)].0);
        let shown = display(value.truncate() / value.w.max(1e-6)).extend(value.w);
        Rgba((shown * 255.0).round().to_array().map(|channel| channel as u8))
    })
}
