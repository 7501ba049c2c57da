//! Puts the equirectangular picture on the device, with mip levels; see `environment/picture.glsl`.

use ash::vk::{Format, ImageUsageFlags, SamplerAddressMode};
use glam::{UVec2, Vec3, Vec4};
use half::f16;
use half::slice::{HalfBitsSliceExt, HalfFloatSliceExt};
use rayon::prelude::*;

use crate::graph::{Graph, ImageId, PassContext, SampledImage};
use crate::scene::{EnvironmentMap, Equirect};
use crate::vulkan::{ImageDesc, Layers, Result, SamplerDesc};

pub(super) const FORMAT: Format = Format::R16G16B16A16_SFLOAT;
/// Converted and uploaded at once.
const CHUNK_PIXELS: u32 = 1 << 18;
/// A picture that is only mirrored need be no finer than the sharpest cube face.
const LARGEST_UNSHOWN_SIDE: u32 = 4096;

/// A picture that is larger than the device allows is cut into equal tiles, which are the layers of an array.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tiling {
    pub tiles: UVec2,
    tile_size: UVec2,
    pub is_shown: bool,
}

impl Tiling {
    pub fn new(mut size: UVec2, is_shown: bool, largest_side: u32) -> Self {
        while !is_shown && size.max_element() > LARGEST_UNSHOWN_SIDE {
            size = (size / 2).max(UVec2::ONE);
        }
        let tiles = (size + largest_side - 1) / largest_side;
        Self { tiles, tile_size: (size + tiles - 1) / tiles, is_shown }
    }
}

/// Unless it is shown, it is freed once the cube has been made of it.
pub(super) fn upload_picture<'a>(
    graph: &mut Graph<'a>,
    map: &'a EnvironmentMap,
    Tiling { tiles, tile_size, is_shown }: Tiling,
    scale: f32,
) -> SampledImage {
    let desc = ImageDesc {
        mip_levels: tile_size.max_element().ilog2() + 1,
        layers: Layers::Array(tiles.element_product()),
        ..ImageDesc::new(tile_size, FORMAT)
    };
    let (name, usage) = ("environment picture", ImageUsageFlags::TRANSFER_DST | ImageUsageFlags::SAMPLED);
    let image = if is_shown {
        graph.persistent_image(name, desc, None, usage)
    } else {
        graph.image(name, desc, None)
    };
    let levels = (0..desc.mip_levels).map(move |level| (image.level(level), desc.of_level(level).size));
    let pass = graph.pass("upload environment").version(map.number);
    levels.clone().fold(pass, |pass, (level, _)| pass.fills_image(level)).transfer(move |pass| {
        let mut picture = map.equirect();
        for (level, tile_size) in levels {
            picture = picture.resized(tile_size * tiles);
            upload_tiles(pass, level, &picture, tiles, scale)?;
        }
        Ok(())
    });
    let across = if tiles.x == 1 { SamplerAddressMode::REPEAT } else { SamplerAddressMode::CLAMP_TO_EDGE };
    image.sampled(SamplerDesc { wrap: [across, SamplerAddressMode::CLAMP_TO_EDGE], ..SamplerDesc::CLAMPED })
}

fn upload_tiles(
    pass: &mut PassContext,
    image: ImageId,
    picture: &Equirect,
    tiles: UVec2,
    scale: f32,
) -> Result<()> {
    let size = picture.size / tiles;
    let (rows, rows_at_once) = (size.y * tiles.element_product(), (CHUNK_PIXELS / size.x).max(1));
    let (factor, most) = (scale.recip(), Vec4::splat(f16::MAX.into()));
    let stored = |pixel: &Vec3| (pixel.extend(0.0) * factor).min(most).to_array();
    let mut bits = Vec::new();
    for first in (0..rows).step_by(rows_at_once as usize) {
        bits.resize((rows_at_once.min(rows - first) * size.x) as usize, [0_u16; 4]);
        bits.par_chunks_mut(size.x as usize).enumerate().for_each(|(index, target)| {
            let row = first + index as u32;
            let (layer, y) = (row / size.y, row % size.y);
            let source = &picture.row(layer / tiles.x * size.y + y)[(layer % tiles.x * size.x) as usize..];
            let values = Vec::from_iter(source[..target.len()].iter().map(stored));
            target
                .as_flattened_mut()
                .reinterpret_cast_mut::<f16>()
                .convert_from_f32_slice(values.as_flattened());
        });
        pass.upload_pixels(image, first, &bits)?;
    }
    Ok(())
}
