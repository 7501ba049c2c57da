//! A finished picture on the host.

use std::io;
use std::path::Path;

use glam::UVec2;
use image::ImageEncoder;

/// A finished picture: 8-bit RGB, ready for display.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    size: UVec2,
    pixels: Vec<[u8; 3]>,
}

impl Picture {
    pub(crate) fn new(size: UVec2, pixels: Vec<[u8; 3]>) -> Self {
        assert_eq!(pixels.len() as u64, size.as_u64vec2().element_product());
        Self { size, pixels }
    }

    /// Its width and height.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// Red, green and blue, row by row from the top left.
    pub fn pixels(&self) -> &[[u8; 3]] {
        &self.pixels
    }

    /// Writes a PNG file, whole or not at all.
    pub fn save_png(&self, path: impl AsRef<Path>) -> io::Result<()> {
        crate::import::write_atomically(path.as_ref(), &self.to_png()?)
    }

    pub(crate) fn into_image(self) -> image::RgbImage {
        image::RgbImage::from_raw(self.size.x, self.size.y, self.pixels.into_flattened())
            .expect("a value for each channel")
    }

    pub(crate) fn to_png(&self) -> io::Result<Vec<u8>> {
        let mut png = Vec::new();
        image::codecs::png::PngEncoder::new(&mut png)
            .write_image(self.pixels.as_flattened(), self.size.x, self.size.y, image::ExtendedColorType::Rgb8)
            .map_err(io::Error::other)?;
        Ok(png)
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Picture({}x{})", self.size.x, self.size.y)
    }
}
