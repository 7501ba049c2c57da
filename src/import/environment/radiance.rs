//! Radiance pictures (Ward, "Real Pixels"). The image crate unpacks the scanlines; the header is read here,
//! since that crate knows one order of axes and applies none of the variables.

use std::io::Read;

use glam::{Mat3, UVec2, Vec3};
use image::ImageDecoder;
use image::codecs::hdr::HdrDecoder;

use super::decoded::{Decoded, check_size};
use super::primaries::Primaries;
use crate::import::error::{damaged, excerpt};
use crate::import::text::decode_narrow;
use crate::import::text::statements::real;

/// Programs write their own names after `#?`, and old ones write no signature.
pub(super) fn is_radiance(bytes: &[u8]) -> bool {
    bytes.starts_with(b"#?")
        || memchr::memmem::find(&bytes[..bytes.len().min(4096)], b"FORMAT=32-bit_rle_").is_some()
}

struct Header {
    /// What the pixels have been multiplied by.
    factor: Vec3,
    is_xyz: bool,
    primaries: Option<Primaries>,
}

/// One half of the resolution line.
#[derive(Clone, Copy)]
struct Axis {
    is_x: bool,
    /// Whether it runs leftwards or upwards.
    is_reversed: bool,
    count: u32,
}

pub(super) fn decode(mut rest: &[u8]) -> Result<Decoded, String> {
    let mut header = Header { factor: Vec3::ONE, is_xyz: false, primaries: None };
    let mut has_ended = false;
    let [outer, inner] = loop {
        let end = memchr::memchr(b'\n', rest).ok_or_else(|| damaged("its header has no resolution line"))?;
        let line = decode_narrow(&rest[..end]);
        rest = &rest[end + 1..];
        match axes(&line) {
            Some(axes) => break axes,
            None if line.trim().is_empty() => has_ended = true,
            None if has_ended && !line.contains('=') && !line.starts_with('#') => {
                return Err(damaged(format_args!("`{}` is no resolution line", excerpt(&line))));
            }
            None => header.add(&line)?,
        }
    };
    let size =
        check_size(if inner.is_x { [inner, outer] } else { [outer, inner] }.map(|it| it.count.into()))?;
    // A scanline takes a pixel and a run at the least.
    if rest.len() < outer.count as usize * if inner.count > 1 { 8 } else { 4 } {
        return Err(damaged("it is cut short"));
    }

    let plain = format!("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {} +X {}\n", outer.count, inner.count);
    let mut pixels: Vec<Vec3> = bytemuck::zeroed_vec(size.element_product() as usize);
    let decoder = HdrDecoder::new(plain.as_bytes().chain(rest)).map_err(damaged)?;
    decoder.read_image(bytemuck::cast_slice_mut(&mut pixels)).map_err(damaged)?;

    let primaries = if header.is_xyz { Some(Primaries::XYZ) } else { header.primaries };
    let to_srgb = primaries.and_then(Primaries::to_srgb).unwrap_or_default();
    let to_srgb = to_srgb * Mat3::from_diagonal(header.factor.recip());
    Ok(Decoded { size, pixels: upright(pixels, size, [outer, inner]), to_srgb, warning: None })
}

impl Header {
    /// An indented line is from the header of a picture that this one was made of, and does not count.
    fn add(&mut self, line: &str) -> Result<(), String> {
        let Some((name, value)) = line.split_once('=') else { return Ok(()) };
        let numbers: Vec<f64> = value.split_whitespace().map_while(real).collect();
        match (name.trim_end().to_ascii_uppercase().as_str(), &numbers[..]) {
            ("FORMAT", _) => match value.trim().to_ascii_lowercase().as_str() {
                "32-bit_rle_rgbe" => self.is_xyz = false,
                "32-bit_rle_xyze" => self.is_xyz = true,
                _ => {
                    return Err(format!(
                        "is Radiance data in {}; only RGBE and XYZE pictures are read",
                        excerpt(value)
                    ));
                }
            },
            ("EXPOSURE", &[exposure, ..]) => self.multiply([exposure; 3]),
            ("COLORCORR", &[red, green, blue, ..]) => self.multiply([red, green, blue]),
            ("PRIMARIES", _) => self.primaries = numbers.as_chunks().0.first_chunk().copied().map(Primaries),
            _ => {}
        }
        Ok(())
    }

    /// Some programs write 0 for no factor.
    fn multiply(&mut self, by: [f64; 3]) {
        let product = self.factor * Vec3::from(by.map(|it| it as f32));
        if product.to_array().iter().all(|it| (1e-20..1e20).contains(it)) {
            self.factor = product;
        }
    }
}

/// That along which scanlines follow each other, and that along a scanline.
fn axes(line: &str) -> Option<[Axis; 2]> {
    let words: Vec<_> = line.split_whitespace().take(5).collect();
    let axis = |name: &str, count: &str| {
        let (is_x, is_reversed) = match name.to_ascii_uppercase().as_str() {
            "+X" => (true, false),
            "-X" => (true, true),
            "-Y" => (false, false),
            "+Y" => (false, true),
            _ => return None,
        };
        Some(Axis { is_x, is_reversed, count: count.parse().ok()? })
    };
    let [a, b, c, d] = words[..] else { return None };
    Some([axis(a, b)?, axis(c, d)?]).filter(|[outer, inner]| outer.is_x != inner.is_x)
}

fn upright(stored: Vec<Vec3>, size: UVec2, [outer, inner]: [Axis; 2]) -> Vec<Vec3> {
    if inner.is_x && !inner.is_reversed && !outer.is_reversed {
        return stored;
    }
    let pixel = |index: u32| {
        let along = |Axis { is_x, is_reversed, count }| {
            let at = if is_x { index % size.x } else { index / size.x };
            if is_reversed { count - 1 - at } else { at }
        };
        stored[(along(outer) * inner.count + along(inner)) as usize]
    };
    (0..size.element_product()).map(pixel).collect()
}
