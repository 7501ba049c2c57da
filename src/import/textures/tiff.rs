//! The kinds of TIFF that the image crate leaves out: paletted, YCbCr, and grey with alpha or odd depths.

use std::io::Cursor;

use glam::{Vec3, Vec4};
use image::RgbaImage;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::{ByteOrder, Tag};
use tiff::{ColorType, TiffError};

use super::convert::generate;
use crate::import::error::damaged;

pub(super) fn size(bytes: &[u8]) -> Result<(u32, u32), String> {
    Decoder::new(Cursor::new(bytes)).and_then(|mut decoder| decoder.dimensions()).map_err(cause)
}

/// Its strips or tiles, if they are JPEGs, which state sizes of their own.
pub(super) fn inner_jpegs(bytes: &[u8]) -> Option<Vec<&[u8]>> {
    const JPEG: u32 = 7;
    let mut decoder = Decoder::new(Cursor::new(bytes)).ok()?;
    decoder.get_tag_u32(Tag::Compression).ok().filter(|&it| it == JPEG)?;
    let mut list =
        |strips, tiles| decoder.get_tag_u64_vec(strips).or_else(|_| decoder.get_tag_u64_vec(tiles)).ok();
    let (starts, lengths) =
        (list(Tag::StripOffsets, Tag::TileOffsets)?, list(Tag::StripByteCounts, Tag::TileByteCounts)?);
    let chunk = |(start, length): (u64, u64)| {
        let rest = bytes.get(start as usize..)?;
        Some(&rest[..rest.len().min(length as usize)])
    };
    Some(starts.into_iter().zip(lengths).filter_map(chunk).collect())
}

pub(super) fn decode_uncommon(bytes: &[u8]) -> Result<RgbaImage, String> {
    let as_grey = paletted_as_grey(bytes);
    let mut decoder = Decoder::new(Cursor::new(as_grey.as_deref().unwrap_or(bytes))).map_err(cause)?;
    let palette =
        as_grey.is_some().then(|| decoder.get_tag_u16_vec(Tag::ColorMap)).transpose().map_err(cause)?;
    let (size, color) = (decoder.dimensions().map_err(cause)?, decoder.colortype().map_err(cause)?);
    let channels = match color {
        ColorType::Gray(_) => 1,
        ColorType::Multiband { num_samples: 2, .. } => 2,
        ColorType::YCbCr(_) => 3,
        other => return Err(format!("is a kind of TIFF that is not read ({other:?})")),
    };
    let mut room = Limits::default();
    room.decoding_buffer_size = size.0 as usize * size.1 as usize * channels * 4;
    let mut samples = DecodingResult::U8(Vec::new());
    let layout = decoder.with_limits(room).read_image_to_buffer(&mut samples).map_err(cause)?;

    let bits = usize::from(color.bit_depth());
    if !matches!(
        (&samples, bits),
        (DecodingResult::U8(_), 1 | 2 | 4 | 8) | (DecodingResult::U16(_), 16) | (DecodingResult::F32(_), 32)
    ) {
        return Err(format!("is a kind of TIFF that is not read ({color:?}, {:?})", layout.sample_format));
    }
    let [row, plane] = [layout.row_stride, layout.plane_stride].map(|bytes| 8 * bytes.map_or(0, usize::from));
    let largest = ((1_u64 << bits) - 1) as f32;
    let sample = |x: usize, y: usize, channel: usize| {
        let bit = y * row
            + if layout.planes > 1 { channel * plane + x * bits } else { (x * channels + channel) * bits };
        match &samples {
            DecodingResult::U8(all) => {
                all.get(bit / 8).map(|byte| f32::from(byte << (bit % 8) >> (8 - bits)) / largest)
            }
            DecodingResult::U16(all) => all.get(bit / 16).map(|&value| f32::from(value) / largest),
            DecodingResult::F32(all) => all.get(bit / 32).copied(),
            _ => None,
        }
    };
    Ok(generate(size, |x, y| {
        let channel = |channel| sample(x as usize, y as usize, channel).unwrap_or(0.0);
        match (&palette, channels) {
            (Some(palette), _) => from_palette(palette, (channel(0) * largest).round() as usize)
                .extend(if channels == 2 { channel(1) } else { 1.0 }),
            (None, 1) => Vec3::splat(channel(0)).extend(1.0),
            (None, 2) => Vec3::splat(channel(0)).extend(channel(1)),
            (None, _) => from_luma_and_chroma(channel(0), channel(1), channel(2)),
        }
    }))
}

/// All the reds come first, then the greens, then the blues.
fn from_palette(palette: &[u16], index: usize) -> Vec3 {
    let entry =
        |third: usize| palette.get(third * (palette.len() / 3) + index).map_or(0.0, |&it| f32::from(it));
    Vec3::new(entry(0), entry(1), entry(2)) / f32::from(u16::MAX)
}

/// As in JPEG.
fn from_luma_and_chroma(luma: f32, blue: f32, red: f32) -> Vec4 {
    let [blue, red] = [blue, red].map(|chroma| chroma - 128.0 / 255.0);
    (luma + Vec3::new(1.402 * red, -0.344_136 * blue - 0.714_136 * red, 1.772 * blue)).extend(1.0)
}

/// A copy of a paletted file that calls its indices grey levels, which the tiff crate does decode.
fn paletted_as_grey(bytes: &[u8]) -> Option<Vec<u8>> {
    const SHORT: u16 = 3;
    const GREY: u16 = 1;
    const PALETTED: u16 = 3;
    let mut decoder = Decoder::new(Cursor::new(bytes)).ok()?;
    let short =
        if decoder.byte_order() == ByteOrder::BigEndian { u16::to_be_bytes } else { u16::to_le_bytes };
    // An entry is a tag, a type, a count and a value. BigTIFF has longer numbers.
    let (header, entry, value) = if bytes[2..4] == short(43) { (8, 20, 12) } else { (2, 12, 8) };
    let first = usize::try_from(decoder.ifd_pointer()?.0).ok()? + header;
    let start = [short(Tag::PhotometricInterpretation.to_u16()), short(SHORT)];
    let mut entries = bytes.get(first..)?.chunks_exact(entry).take(decoder.image_ifd().directory().len());
    let at = first + entry * entries.position(|it| it.starts_with(start.as_flattened()))? + value;
    (bytes[at..at + 2] == short(PALETTED)).then(|| [&bytes[..at], &short(GREY), &bytes[at + 2..]].concat())
}

fn cause(error: TiffError) -> String {
    match error {
        TiffError::UnsupportedError(what) => format!("is a kind of TIFF that is not read ({what})"),
        error => damaged(error),
    }
}
