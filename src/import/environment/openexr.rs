//! OpenEXR. The exr crate unpacks the blocks; which part, layer and channels hold the picture is decided here.

use std::collections::BTreeMap;
use std::io::Cursor;

use exr::block::UncompressedBlock;
use exr::block::reader::ChunksReader;
use exr::compression::Compression;
use exr::error::Error;
use exr::math::Vec2;
use exr::meta::attribute::{EnvironmentMap, SampleType};
use exr::meta::header::Header;
use glam::{Mat3, UVec2, Vec3};
use rayon::prelude::*;

use super::decoded::{Decoded, FREE_PIXELS, check_size};
use super::primaries::Primaries;
use crate::import::error::{damaged, excerpt};
use crate::import::textures::{DEFLATED_PIXELS_IN_A_BYTE, check_backed};

/// What renderers call the finished picture among its passes.
const MAIN_LAYERS: [&str; 7] = ["", "combined", "beauty", "rgba", "rgb", "color", "image"];

/// What a layer's channels hold. The better comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Rgb,
    LuminanceAndChroma,
    Xyz,
    Grey,
    /// One or two of red, green and blue.
    PartOfRgb,
}

struct Layer {
    part: usize,
    name: String,
    kind: Kind,
    /// The channel that goes into each component of a pixel.
    channels: [Option<usize>; 3],
}

pub(super) fn decode(bytes: &[u8]) -> Result<Decoded, String> {
    let reader = exr::block::read(Cursor::new(bytes), false).map_err(cause)?;
    let (layer, warning) = choose(reader.headers())?;
    let header = reader.headers()[layer.part].clone();
    if matches!(header.compression, Compression::HTJ2K32 | Compression::HTJ2K256) {
        return Err(unsupported("HTJ2K compression"));
    } else if header.own_attributes.environment_map == Some(EnvironmentMap::Cube) {
        return Err("is a cube map, which is unsupported; convert it to latitude and longitude".into());
    }
    let shown = header.shared_attributes.display_window.size;
    let size = check_size([shown.0 as u64, shown.1 as u64])?;
    for part in reader.headers() {
        // Every channel of a block is unpacked, in view or not.
        let [width, height] =
            [shown.0.max(part.layer_size.0), shown.1.max(part.layer_size.1)].map(|it| it as u64);
        let room = DEFLATED_PIXELS_IN_A_BYTE * bytes.len() as u64;
        let share = part.channels.bytes_per_pixel.div_ceil(16) as u64;
        check_backed([width, height], room.max(FREE_PIXELS) / share.max(1), bytes.len())?;
    }

    let is_wanted = |block: exr::block::BlockIndex| block.layer == layer.part && block.level == Vec2(0, 0);
    let mut chunks = reader.filter_chunks(false, |_, _, block| is_wanted(block)).map_err(cause)?;
    let (meta, mut pixels) =
        (chunks.meta_data().clone(), bytemuck::zeroed_vec(size.element_product() as usize));
    while chunks.len() > 0 {
        let batch: Vec<_> = chunks.by_ref().take(2 * rayon::current_num_threads()).collect();
        let blocks =
            batch.into_par_iter().map(|chunk| UncompressedBlock::decompress_chunk(chunk?, &meta, false));
        for block in blocks.collect::<Vec<_>>() {
            let block = block.map_err(cause)?;
            if !is_wanted(block.index) {
                return Err(damaged("its table of blocks is wrong"));
            }
            layer.copy(&block, &header, size, &mut pixels);
        }
    }

    let primaries = header.shared_attributes.chromaticities;
    let primaries = primaries
        .map(|it| Primaries([it.red, it.green, it.blue, it.white].map(|xy| [xy.0.into(), xy.1.into()])));
    if layer.kind == Kind::LuminanceAndChroma {
        let weights = Primaries::luminance(primaries).as_vec3();
        pixels.par_iter_mut().for_each(|pixel| *pixel = from_luminance_and_chroma(*pixel, weights));
    }
    let primaries = primaries.or((layer.kind == Kind::Xyz).then_some(Primaries::XYZ));
    let to_srgb = primaries.filter(|_| layer.kind != Kind::Grey).and_then(Primaries::to_srgb);
    Ok(Decoded { size, pixels, to_srgb: to_srgb.unwrap_or(Mat3::IDENTITY), warning })
}

/// With a warning if it is a guess.
fn choose(headers: &[Header]) -> Result<(Layer, Option<String>), String> {
    let flat = headers.iter().enumerate().filter(|(_, header)| !header.deep);
    let all: Vec<_> = flat.flat_map(|(part, header)| layers(part, header)).collect();
    let is_main = |layer: &Layer| MAIN_LAYERS.contains(&last_word(&layer.name).1.to_lowercase().as_str());
    let count = all.len();
    let rank = |it: &Layer| (it.kind > Kind::Xyz, !is_main(it), !it.name.is_empty(), it.kind);
    let layer = all.into_iter().min_by_key(rank).ok_or_else(|| match headers.iter().any(|it| it.deep) {
        true => unsupported("deep pixels"),
        false => "has no layer of colours: none has the channels R, G and B, or Y".into(),
    })?;
    let warning = (count > 1 && !is_main(&layer))
        .then(|| format!("has {count} layers; \"{}\" is used", excerpt(&layer.name)));
    Ok((layer, warning))
}

/// Those that can be a picture.
fn layers(part: usize, header: &Header) -> Vec<Layer> {
    let mut by_name = BTreeMap::<String, Vec<(String, usize)>>::new();
    for (index, channel) in header.channels.list.iter().enumerate() {
        let name = channel.name.to_string();
        let (layer, own) = last_word(&name);
        by_name.entry(layer.into()).or_default().push((own.to_lowercase(), index));
    }
    let layer = |(name, channels): (String, Vec<(String, usize)>)| {
        let find = |names: &[&str]| channels.iter().find(|it| names.contains(&it.0.as_str())).map(|it| it.1);
        let rgb = [["r", "red"], ["g", "green"], ["b", "blue"]].map(|names| find(&names));
        let [x, y, z, red, blue] = ["x", "y", "z", "ry", "by"].map(|name| find(&[name]));
        let (kind, channels) = match (rgb, &channels[..]) {
            ([Some(_), Some(_), Some(_)], _) => (Kind::Rgb, rgb),
            _ if y.and(red).and(blue).is_some() => (Kind::LuminanceAndChroma, [red, y, blue]),
            // In a named layer, those are positions or normals.
            _ if x.and(y).and(z).is_some() && name.is_empty() => (Kind::Xyz, [x, y, z]),
            _ if y.is_some() && x.is_none() => (Kind::Grey, [y; 3]),
            (_, &[(_, only)]) if header.channels.list.len() == 1 => (Kind::Grey, [Some(only); 3]),
            ([None, None, None], _) => return None,
            _ => (Kind::PartOfRgb, rgb),
        };
        let of_part = header.own_attributes.layer_name.as_ref().filter(|_| name.is_empty());
        Some(Layer { part, name: of_part.map_or(name, ToString::to_string), kind, channels })
    };
    by_name.into_iter().filter_map(layer).collect()
}

/// What comes before the last dot, and after it.
fn last_word(name: &str) -> (&str, &str) {
    name.rsplit_once('.').unwrap_or(("", name))
}

impl Layer {
    /// What of `block` lies in the display window, into `pixels`.
    fn copy(&self, block: &UncompressedBlock, header: &Header, size: UVec2, pixels: &mut [Vec3]) {
        let (data, shown) =
            (header.own_attributes.layer_position, header.shared_attributes.display_window.position);
        for line in block.lines(&header.channels) {
            let Vec2(x, y) = line.location.position;
            let (left, y) = (
                x as i64 + i64::from(data.0) - i64::from(shown.0),
                y as i64 + i64::from(data.1) - i64::from(shown.1),
            );
            if !(0..size.y.into()).contains(&y) {
                continue;
            }
            let row = &mut pixels[y as usize * size.x as usize..][..size.x as usize];
            let kind = header.channels.list[line.location.channel].sample_type;
            for component in (0..3).filter(|&it| self.channels[it] == Some(line.location.channel)) {
                let samples = line.value.chunks_exact(kind.bytes_per_sample()).skip((-left).max(0) as usize);
                for (pixel, sample) in row.iter_mut().skip(left.max(0) as usize).zip(samples) {
                    pixel[component] = match kind {
                        SampleType::F16 => half::f16::from_bits(bytemuck::pod_read_unaligned(sample)).into(),
                        SampleType::F32 => bytemuck::pod_read_unaligned(sample),
                        SampleType::U32 => bytemuck::pod_read_unaligned::<u32>(sample) as f32,
                    };
                }
            }
        }
    }
}

/// From (R − Y) / Y, Y and (B − Y) / Y.
fn from_luminance_and_chroma(stored: Vec3, weights: Vec3) -> Vec3 {
    let [red, blue] = [stored.x, stored.z].map(|chroma| chroma + 1.0);
    Vec3::new(red, (1.0 - red * weights.x - blue * weights.z) / weights.y, blue) * stored.y
}

fn unsupported(what: &str) -> String {
    format!("is an EXR with {what}, which is unsupported; save it again as RGB with ZIP or PIZ compression")
}

fn cause(error: Error) -> String {
    match error {
        Error::NotSupported(what) if what.contains("subsampling") => unsupported("chroma subsampling"),
        Error::NotSupported(what) => format!("is a kind of EXR that is unsupported ({what})"),
        error => damaged(error),
    }
}
