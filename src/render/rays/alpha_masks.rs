//! Lays out what `alpha_masks.glsl` reads: an opaque pixel, the alpha masks, their triangles, and their maps' alpha.

use std::sync::Arc;

use glam::Vec2;

use super::casters::{AlphaMask, Solid};
use crate::render::common::{Texel, texel};
use crate::scene::{Texture, TextureMap, UvSet, Vertex};
use crate::vulkan::Result;

const TRIANGLE_TEXELS: u64 = 4;
const PIXELS_PER_TEXEL: usize = size_of::<Texel>();
/// The first texel as a map of one pixel, for a material that has none.
const OPAQUE: Texel = [0, 1, 1, 0];

pub(super) struct AlphaMaskTable<'a> {
    alpha_masks: &'a [AlphaMask],
    first_triangles: Vec<u64>,
    /// Each with its first texel.
    textures: Vec<(&'a Arc<Texture>, Solid, u64)>,
    pub texels: u64,
}

impl<'a> AlphaMaskTable<'a> {
    pub fn new(alpha_masks: &'a [AlphaMask]) -> Self {
        let mut texels = u64::from(AlphaMask::place_in_table(alpha_masks.len()));
        let mut take = |count: u64| {
            texels += count;
            texels - count
        };
        let first_triangles =
            alpha_masks.iter().map(|it| take(TRIANGLE_TEXELS * it.mesh.triangles.len() as u64)).collect();
        let mut textures: Vec<(&Arc<Texture>, Solid, u64)> = Vec::new();
        for (TextureMap { texture, .. }, solid) in alpha_masks.iter().flat_map(|it| it.maps.iter().flatten())
        {
            if !textures.iter().any(|(known, by, _)| Arc::ptr_eq(known, texture) && by == solid) {
                textures.push((
                    texture,
                    *solid,
                    take(texture.pixels.pixels().len().div_ceil(PIXELS_PER_TEXEL) as u64),
                ));
            }
        }
        Self { alpha_masks, first_triangles, textures, texels }
    }

    /// Gives `write` the table, part by part, each with its first texel.
    pub fn write(&self, mut write: impl FnMut(u32, &[Texel]) -> Result<()>) -> Result<()> {
        write(0, &[[u32::MAX; 4]])?;
        for (index, (alpha_mask, &first)) in self.alpha_masks.iter().zip(&self.first_triangles).enumerate() {
            let [color, opacity] =
                alpha_mask.maps.each_ref().map(|map| map.as_ref().map_or(OPAQUE, |map| self.map(map)));
            // Filtering and weighing may round an alpha of just this down.
            let least_alpha = alpha_mask.least_alpha * (1.0 - 1e-6);
            let opacity = if least_alpha == AlphaMask::BY_EITHER_MAP && alpha_mask.maps[1].is_none() {
                color
            } else {
                opacity
            };
            write(
                AlphaMask::place_in_table(index),
                &[[first as u32, least_alpha.to_bits(), 0, 0], color, opacity],
            )?;
            write(
                first as u32,
                &Vec::from_iter(alpha_mask.mesh.triangles.iter().flat_map(|it| triangle(alpha_mask, it))),
            )?;
        }
        for (texture, solid, first) in &self.textures {
            let sixteen = |pixels: &[u8]| {
                bytemuck::cast::<[u8; PIXELS_PER_TEXEL], Texel>(std::array::from_fn(|i| {
                    pixels.as_chunks().0.get(i).map_or(0, |it| solid.alpha_of(it))
                }))
            };
            write(
                *first as u32,
                &Vec::from_iter(texture.pixels.as_raw().chunks(4 * PIXELS_PER_TEXEL).map(sixteen)),
            )?;
        }
        Ok(())
    }

    fn map(&self, (TextureMap { texture, sampling, .. }, solid): &(TextureMap, Solid)) -> Texel {
        let first = self
            .textures
            .iter()
            .find(|(known, by, _)| Arc::ptr_eq(known, texture) && by == solid)
            .map_or(0, |it| it.2);
        [first as u32, texture.pixels.width(), texture.pixels.height(), sampling.bits()]
    }
}

fn triangle(alpha_mask: &AlphaMask, corners: &[u32; 3]) -> [Texel; TRIANGLE_TEXELS as usize] {
    let corners = corners.map(|index| &alpha_mask.mesh.vertices[index as usize]);
    let coordinates = |vertex: &Vertex| {
        let in_map = |(map, _): &(TextureMap, Solid)| {
            map.transform.transform_point2(vertex.uv[usize::from(map.uv_set == UvSet::Second)])
        };
        bytemuck::cast::<[Vec2; 2], Texel>(
            alpha_mask
                .maps
                .each_ref()
                .map(|map| map.as_ref().or(alpha_mask.maps[0].as_ref()).map_or(Vec2::ZERO, in_map)),
        )
    };
    let [a, b, c] = corners.map(coordinates);
    [a, b, c, texel(corners.map(|it| f32::from(it.color[3]) / f32::from(u16::MAX)).into(), 0)]
}
