//! From a picture's bytes to its size and its pixels, whatever its format.

use std::io::Cursor;

use image::{DynamicImage, ImageError, ImageFormat, ImageReader};

use super::{jpeg, ktx, tiff};
use crate::import::error::{damaged, without_panic};
use crate::scene::limits;

/// Deflate packs 1,032 bytes into one at best, and a pixel takes a bit at least. Only a picture of one colour
/// comes near that in any format.
pub(in crate::import) const DEFLATED_PIXELS_IN_A_BYTE: u64 = 1032 * 8;

/// Fails if a file of `length` bytes, which is good for `most_pixels`, states a larger size.
pub(in crate::import) fn check_backed(
    [width, height]: [u64; 2],
    most_pixels: u64,
    length: usize,
) -> Result<(), String> {
    if width.saturating_mul(height) <= most_pixels {
        return Ok(());
    }
    Err(format!("claims {width}x{height} pixels, which is too many for its {length} bytes"))
}

#[derive(Clone, Copy)]
pub(in crate::import) struct Picture<'a> {
    bytes: &'a [u8],
    /// `None` for KTX2, which the image crate does not know.
    format: Option<ImageFormat>,
}

impl<'a> Picture<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, String> {
        use ImageFormat::{Bmp, Gif, Jpeg, Png, Tga, Tiff, WebP};
        const KNOWN: &str = "PNG, JPEG, TGA, BMP, WebP, TIFF, GIF or KTX2";
        let format = match (image::guess_format(bytes), bytes) {
            (Ok(format @ (Png | Jpeg | Bmp | WebP | Tiff | Gif)), _) => Some(format),
            // BigTIFF.
            (_, [b'I', b'I', 43, 0, ..] | [b'M', b'M', 0, 43, ..]) => Some(Tiff),
            (_, [0xAB, b'K', b'T', b'X', b' ', b'2', ..]) => None,
            (_, [0xAB, b'K', b'T', b'X', ..]) => return Err(format!("is a KTX 1 picture, not {KNOWN}")),
            // TGA has no signature, but only these values for its palette flag and picture type.
            (_, [_, 0, 2 | 3 | 10 | 11, ..] | [_, 1, 1 | 2 | 9 | 10, ..]) => Some(Tga),
            (Ok(other), _) => {
                return Err(format!("is a {} picture, not {KNOWN}", format!("{other:?}").to_uppercase()));
            }
            (Err(_), _) => return Err(format!("is not a {KNOWN} picture")),
        };
        Ok(Self { bytes, format })
    }

    /// From its header alone.
    pub fn size(self) -> Result<(u32, u32), String> {
        let size = without_panic(|| match self.format {
            None => ktx::size(self.bytes),
            Some(ImageFormat::Tiff) => tiff::size(self.bytes),
            Some(format) => self.reader(format, limits::TEXTURE_PIXELS).into_dimensions().map_err(damaged),
        })??;
        if size.0 == 0 || size.1 == 0 { Err("has no pixels".into()) } else { Ok(size) }
    }

    /// Fails if it states more pixels than its data can describe, unless it has at most `free` and its format can
    /// leave pixels out. Returns how many of those it takes.
    pub fn check_backed(self, free: u64) -> Result<u64, String> {
        let ((width, height), length) = (self.size()?, self.bytes.len() as u64);
        if self.format == Some(ImageFormat::Tiff) {
            for inner in without_panic(|| tiff::inner_jpegs(self.bytes))?.unwrap_or_default() {
                let outline = jpeg::Outline::of(inner);
                check_backed(outline.size, outline.most_pixels(), self.bytes.len())?;
            }
        }
        let (backed, free) = match self.format {
            Some(ImageFormat::Jpeg) => (jpeg::Outline::of(self.bytes).most_pixels(), 0),
            // An LZW code of 12 bits stands for at most 4,096.
            Some(ImageFormat::Gif) => (length * 4096 * 8 / 12, free),
            // A run of two bytes.
            Some(ImageFormat::Bmp | ImageFormat::Tga) => (length * 128, free),
            _ => (length * DEFLATED_PIXELS_IN_A_BYTE, free),
        };
        check_backed([width.into(), height.into()], backed.max(free), self.bytes.len())?;
        Ok((u64::from(width) * u64::from(height)).saturating_sub(backed))
    }

    /// The first picture, where the file has several. The caller has checked its size, and that it is backed.
    pub fn decode(self) -> Result<DynamicImage, String> {
        let (width, height) = self.size()?;
        without_panic(|| {
            let Some(format) = self.format else { return ktx::decode(self.bytes).map(Into::into) };
            let pixels = u64::from(width) * u64::from(height);
            if format == ImageFormat::Jpeg {
                let decode = |bytes: &[u8]| {
                    Picture { bytes, format: self.format }.reader(format, pixels).decode().map_err(damaged)
                };
                return jpeg::decode_whole(self.bytes, decode);
            }
            match self.reader(format, pixels).decode() {
                Err(ImageError::Unsupported(_)) if format == ImageFormat::Tiff => {
                    tiff::decode_uncommon(self.bytes).map(Into::into)
                }
                decoded => decoded.map_err(damaged),
            }
        })?
    }

    fn reader(self, format: ImageFormat, pixels: u64) -> ImageReader<Cursor<&'a [u8]>> {
        let mut reader = ImageReader::with_format(Cursor::new(self.bytes), format);
        let mut room = image::Limits::no_limits();
        room.max_alloc = Some(match format {
            // Their frames and strips state sizes of their own. TIFF holds its floats twice.
            ImageFormat::Tiff | ImageFormat::Gif => pixels * 32 + self.bytes.len() as u64 + (1 << 26),
            // Enough for the largest texture at 16 bits a channel.
            _ => limits::TEXTURE_PIXELS * 9,
        });
        reader.limits(room);
        reader
    }
}
