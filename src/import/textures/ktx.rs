//! KTX2: Basis Universal's ETC1S and UASTC, and plain bytes. Only the largest level is read.

use std::borrow::Cow;

use basisu::{DecodeFlags, TargetFormat, Transcoder};
use glam::Vec2;
use image::RgbaImage;
use ktx2::{ColorModel, Format, Header, Level, Reader, SupercompressionScheme, TransferFunction};
use ruzstd::io::Read;

use crate::import::error::damaged;

type File<'a> = Reader<&'a [u8]>;

const WRONG_LENGTH: &str = "its largest level has the wrong length for its size";

fn open(bytes: &[u8]) -> Result<File<'_>, String> {
    // In the format descriptor, each less one. The crate panics at 256, which no format has.
    const BLOCK_SIDES: usize = 16;
    let header = bytes.first_chunk().and_then(|start| Header::from_bytes(start).ok());
    let sides = header
        .and_then(|it| bytes.get(it.index.dfd_byte_offset as usize + BLOCK_SIDES..)?.first_chunk::<4>());
    if sides.is_some_and(|sides| sides.contains(&u8::MAX)) {
        return Err(damaged("its blocks have an impossible size"));
    }
    Reader::new(bytes).map_err(damaged)
}

pub(super) fn size(bytes: &[u8]) -> Result<(u32, u32), String> {
    let header = open(bytes)?.header();
    if header.face_count > 1 || header.layer_count > 1 || header.pixel_depth > 0 {
        return Err("is a cube map, an array or a volume, not a single picture".into());
    }
    Ok((header.pixel_width, header.pixel_height.max(1)))
}

pub(super) fn decode(bytes: &[u8]) -> Result<RgbaImage, String> {
    let ((width, height), file) = (size(bytes)?, open(bytes)?);
    let level = file.levels().next().ok_or_else(|| damaged("it has no levels"))?;
    let pixels = match (file.header().format, file.color_model()) {
        (None, Some(ColorModel::ETC1S)) => transcode(&file)?,
        (None, Some(ColorModel::UASTC)) => {
            let blocks = u64::from(width.div_ceil(4)) * u64::from(height.div_ceil(4));
            check_length(&file, &level, 16 * blocks)?;
            transcode(&file)?
        }
        _ => plain(&file, &level, width as usize * height as usize)?,
    };
    let mut picture = RgbaImage::from_raw(width, height, pixels).ok_or_else(|| damaged(WRONG_LENGTH))?;
    arrange_channels(&file, &mut picture);
    let orientation = value(&file, "KTXorientation").unwrap_or_default();
    if orientation.first() == Some(&b'l') {
        image::imageops::flip_horizontal_in_place(&mut picture);
    }
    if orientation.get(1) == Some(&b'u') {
        image::imageops::flip_vertical_in_place(&mut picture);
    }
    Ok(picture)
}

/// The stated length decides how much memory is taken to inflate a level.
fn check_length(file: &File, level: &Level, expected: u64) -> Result<(), String> {
    let length = match file.header().supercompression_scheme {
        None => level.data.len() as u64,
        Some(SupercompressionScheme::Zstandard) => level.uncompressed_byte_length,
        Some(other) => return Err(format!("is KTX2 compressed by {other:?}; only Zstandard is read")),
    };
    if length == expected { Ok(()) } else { Err(damaged(WRONG_LENGTH)) }
}

fn transcode(file: &File) -> Result<Vec<u8>, String> {
    let mut bytes = Cow::from(file.data());
    // No levels means one, from which the reader is to make the others. The transcoder refuses that.
    if file.header().level_count == 0 {
        bytes.to_mut()[..Header::LENGTH]
            .copy_from_slice(&Header { level_count: 1, ..file.header() }.as_bytes());
    }
    let transcoder = Transcoder::new(&bytes).map_err(|_| damaged("its header or tables are not valid"))?;
    let pixels = transcoder.transcode(0, TargetFormat::Rgba32, DecodeFlags::NONE);
    pixels.map_err(|_| damaged("its blocks cannot be decoded"))
}

fn plain(file: &File, level: &Level, pixels: usize) -> Result<Vec<u8>, String> {
    type ToRgba = fn(&[u8]) -> [u8; 4];
    let (channels, to_rgba): (usize, ToRgba) = match file.header().format {
        Some(Format::R8_UNORM | Format::R8_SRGB) => (1, |it| [it[0], it[0], it[0], 255]),
        Some(Format::R8G8_UNORM | Format::R8G8_SRGB) => (2, |it| [it[0], it[1], 0, 255]),
        Some(Format::R8G8B8_UNORM | Format::R8G8B8_SRGB) => (3, |it| [it[0], it[1], it[2], 255]),
        Some(Format::R8G8B8A8_UNORM | Format::R8G8B8A8_SRGB) => (4, |it| [it[0], it[1], it[2], it[3]]),
        Some(Format::B8G8R8A8_UNORM | Format::B8G8R8A8_SRGB) => (4, |it| [it[2], it[1], it[0], it[3]]),
        other => {
            let format = other.map_or("an unknown format".into(), |format| format!("{format:?}"));
            return Err(format!("is KTX2 in {format}; only ETC1S, UASTC and plain 8-bit pixels are read"));
        }
    };
    check_length(file, level, (channels * pixels) as u64)?;
    let mut bytes = Cow::from(level.data);
    if file.header().supercompression_scheme.is_some() {
        bytes = vec![0; channels * pixels].into();
        let mut decoder = ruzstd::StreamingDecoder::new(level.data).map_err(damaged)?;
        decoder.read_exact(bytes.to_mut()).map_err(|_| damaged("its Zstandard data cannot be decoded"))?;
    }
    Ok(bytes.chunks_exact(channels).flat_map(to_rgba).collect())
}

fn arrange_channels(file: &File, picture: &mut RgbaImage) {
    let samples = file.basic_dfd().map_or(&[][..], |basic| &basic.sample_information);
    let kinds: Vec<u8> = samples.iter().map(|sample| sample.channel_type).collect();
    // Where the second channel has been decoded to, if there are only two.
    let second = match (file.color_model(), &kinds[..]) {
        (Some(ColorModel::ETC1S), [3, 4]) | (Some(ColorModel::UASTC), [5]) => Some(3),
        (Some(ColorModel::UASTC), [6]) | (Some(ColorModel::RGBSDA), [0, 1]) => Some(1),
        _ => None,
    };
    let swizzle =
        value(file, "KTXswizzle").and_then(|text| text.first_chunk::<4>()).filter(|it| *it != b"rgba");
    let is_linear = file.transfer_function() != Some(TransferFunction::SRGB);
    match (swizzle, second) {
        (Some(swizzle), _) => picture.pixels_mut().for_each(|pixel| {
            let [r, g, b, a] = second.map_or(pixel.0, |second| [pixel[0], pixel[second], 0, pixel[3]]);
            pixel.0 = swizzle.map(|letter| match letter {
                b'r' => r,
                b'g' => g,
                b'b' => b,
                b'a' => a,
                b'0' => 0,
                _ => 255,
            });
        }),
        // Encoders leave out the third channel of a normal map. No other use of two reads it.
        (None, Some(second)) if is_linear => picture.pixels_mut().for_each(|pixel| {
            let tilt = Vec2::new(pixel[0].into(), pixel[second].into()) / 127.5 - 1.0;
            let z = (1.0 - tilt.length_squared()).max(0.0).sqrt();
            pixel.0 = [pixel[0], pixel[second], (z * 127.5 + 128.0) as u8, 255];
        }),
        _ => {}
    }
}

fn value<'a>(file: &'a File, key: &str) -> Option<&'a [u8]> {
    file.key_value_data().find(|&(each, _)| each == key).map(|(_, value)| value)
}
