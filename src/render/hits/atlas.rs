//! Lays out what `atlas.glsl` reads: for each texture, where its mip levels start and then their pixels, row by row.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use glam::UVec2;

use super::mip_levels::{Pixel, halved, level_sizes};
use crate::render::geometry::Encoding;
use crate::scene::Texture;
use crate::vulkan::Result;

#[derive(Default)]
pub(super) struct Atlas {
    entries: Vec<Entry>,
    /// By address. Holding the `Arc` keeps the address from being given to another texture.
    places: HashMap<(usize, Encoding), usize>,
    pub texels: u32,
}

pub(super) struct Entry {
    texture: Arc<Texture>,
    encoding: Encoding,
    pub first: u32,
    /// Of the largest level that is kept.
    pub size: UVec2,
}

impl Atlas {
    /// If they need more than `capacity` texels, the largest lose their largest levels.
    pub fn new<'a>(textures: impl Iterator<Item = (&'a Arc<Texture>, Encoding)>, capacity: u32) -> Self {
        let (mut entries, mut places) = (Vec::new(), HashMap::new());
        for (texture, encoding) in textures {
            places.entry((Arc::as_ptr(texture).addr(), encoding)).or_insert_with(|| {
                entries.push(Entry { texture: texture.clone(), encoding, first: 0, size: texture.size() });
                entries.len() - 1
            });
        }
        let mut needed: u64 = entries.iter().map(Entry::texels).sum();
        while needed > capacity.into()
            && let Some(largest) = entries
                .iter_mut()
                .filter(|it| it.size != UVec2::ONE)
                .max_by_key(|it| it.size.element_product())
        {
            needed -= 1 + u64::from(largest.size.element_product());
            largest.size = (largest.size / 2).max(UVec2::ONE);
        }
        let mut texels = 0;
        for entry in &mut entries {
            (entry.first, texels) = (texels, texels + entry.texels() as u32);
        }
        Self { entries, places, texels }
    }

    pub fn entry(&self, texture: &Arc<Texture>, encoding: Encoding) -> &Entry {
        &self.entries[self.places[&(Arc::as_ptr(texture).addr(), encoding)]]
    }

    /// What the user should be told, if any texture has been scaled down.
    pub fn warning(&self) -> Option<String> {
        let smaller = Vec::from_iter(self.entries.iter().filter(|it| it.size != it.texture.size()));
        let Entry { texture, size, .. } =
            smaller.iter().max_by_key(|it| it.texture.size().element_product())?;
        Some(format!(
            "the scene's textures are too large for rays to read, so for rays {} of {} are scaled down: {} from {}x{} \
             to {}x{}",
            smaller.len(),
            self.entries.len(),
            texture.name,
            texture.size().x,
            texture.size().y,
            size.x,
            size.y
        ))
    }

    /// Gives `write` the table, part by part, each with its first texel.
    pub fn write(&self, mut write: impl FnMut(u32, &[Pixel]) -> Result<()>) -> Result<()> {
        for Entry { texture, encoding, first, size: kept } in &self.entries {
            let mut pixels = Cow::Borrowed(texture.pixels.as_raw().as_chunks().0);
            let (mut starts, mut next) = (Vec::new(), first + level_sizes(*kept).count() as u32);
            for size in level_sizes(texture.size()) {
                if size.cmple(*kept).all() {
                    write(next, &pixels[..size.element_product() as usize])?;
                    starts.push(next);
                    next += size.element_product();
                }
                pixels = halved(&pixels, size, *encoding).into();
            }
            write(*first, bytemuck::cast_slice(&starts))?;
        }
        Ok(())
    }
}

impl Entry {
    fn texels(&self) -> u64 {
        level_sizes(self.size).map(|it| 1 + u64::from(it.element_product())).sum()
    }
}

impl PartialEq for Atlas {
    fn eq(&self, other: &Self) -> bool {
        self.places == other.places && self.texels == other.texels
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_largest_textures_shrink_until_all_fit_and_each_level_keeps_its_own_pixels() {
        let textures = [(64, 64, 10), (37, 5, 20), (4, 4, 30)].map(|(x, y, value)| {
            Texture::from_rgba(UVec2::new(x, y), vec![value; (4 * x * y) as usize]).unwrap()
        });
        let twice = || textures.iter().chain(&textures).map(|it| (it, Encoding::AsStored));
        assert_eq!(Atlas::new(twice(), 6000).warning(), None);

        let atlas = Atlas::new(twice(), 700);
        assert!(atlas.warning().unwrap().ends_with("1 of 3 are scaled down: texture from 64x64 to 16x16"));
        let mut table = vec![[0; 4]; atlas.texels as usize];
        let write = |first: u32, pixels: &[Pixel]| {
            table[first as usize..][..pixels.len()].copy_from_slice(pixels);
            Ok(())
        };
        atlas.write(write).unwrap();
        assert!(table.len() <= 700);
        for (texture, value) in textures.iter().zip([10, 20, 30]) {
            let entry = atlas.entry(texture, Encoding::AsStored);
            for (size, &start) in level_sizes(entry.size).zip(&table[entry.first as usize..]) {
                let level = &table[u32::from_ne_bytes(start) as usize..][..size.element_product() as usize];
                assert!(level.iter().all(|&it| it == [value; 4]), "{size} of {value}");
            }
        }
    }
}
