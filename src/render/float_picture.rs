//! A picture on the host that keeps more than a display shows: its alpha, or its light.

use std::io::Cursor;

use glam::{UVec2, Vec4};
use image::{DynamicImage, ImageFormat, ImageResult, Rgba32FImage};

/// With premultiplied alpha.
pub(crate) struct FloatPicture(Rgba32FImage);

impl FloatPicture {
    /// From 16-bit floats.
    pub(super) fn new(size: UVec2, bytes: &[u8]) -> Self {
        let values = bytes.as_chunks().0.iter().map(|&value| half::f16::from_ne_bytes(value).to_f32());
        Self(Rgba32FImage::from_raw(size.x, size.y, values.collect()).expect("a value for each channel"))
    }

    pub fn into_exr(self) -> ImageResult<Vec<u8>> {
        encoded(&self.0.into(), ImageFormat::OpenExr)
    }

    /// PNG's alpha is not premultiplied.
    pub fn into_png(mut self) -> ImageResult<Vec<u8>> {
        for pixel in self.0.pixels_mut() {
            let value = Vec4::from(pixel.0);
            pixel.0 = (value / value.w.max(1e-6)).with_w(value.w).into();
        }
        encoded(&DynamicImage::from(self.0).into_rgba8().into(), ImageFormat::Png)
    }
}

fn encoded(picture: &DynamicImage, format: ImageFormat) -> ImageResult<Vec<u8>> {
    let mut bytes = Cursor::new(Vec::new());
    picture.write_to(&mut bytes, format)?;
    Ok(bytes.into_inner())
}
