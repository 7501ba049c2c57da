//! Fitting a material's fifteen kinds of map into the few textures that a shader can bind.

use std::sync::Arc;

use glam::UVec2;
use image::RgbaImage;
use image::imageops::{FilterType, resize};

use super::material::Material;
use super::texture::{Filter, Sampling, Texture};

/// One bound texture. Maps that share a texture and its sampling share a slot.
#[derive(Clone, Copy)]
pub(crate) struct MapSlot<'a> {
    /// Where red, green, blue and alpha come from; `None` for one that no map reads.
    sources: [Option<&'a Arc<Texture>>; 4],
    pub is_color: bool,
    pub sampling: Sampling,
    /// A bit for each map that reads it, in the order of [`Material::maps`].
    pub maps: u32,
    /// Whether a map in it has had to take another's size or sampling.
    pub is_approximate: bool,
}

impl Material {
    /// While there are more than `most`, two slots of data whose maps read different channels are packed into one.
    /// That always gets down to ten: four colours, two normal maps, and four for the nine maps of one channel.
    pub(crate) fn map_slots(&self, most: usize) -> Vec<MapSlot<'_>> {
        let mut slots: Vec<MapSlot> = Vec::new();
        for (index, (usage, map)) in self.maps().into_iter().enumerate() {
            let Some(map) = map else { continue };
            let own = MapSlot {
                sources: usage.channels.map(|is_read| is_read.then_some(&map.texture)),
                is_color: usage.is_color,
                sampling: map.sampling,
                maps: 1 << index,
                is_approximate: false,
            };
            let is_same = |it: &&mut MapSlot| {
                (it.is_color, it.sampling) == (own.is_color, own.sampling)
                    && Arc::ptr_eq(it.first(), &map.texture)
            };
            match slots.iter_mut().find(is_same) {
                Some(slot) => *slot = slot.with(own),
                None => slots.push(own),
            }
        }
        while slots.len() > most {
            // From the end, where the maps are that matter least.
            let pairs = (0..slots.len()).rev().flat_map(|b| (0..b).rev().map(move |a| (a, b)));
            let fitting = pairs.filter(|&(a, b)| slots[a].has_room_for(slots[b]));
            let best = fitting.min_by_key(|&(a, b)| slots[a].mismatch(slots[b]));
            let (a, b) = best.expect("ten slots hold any material");
            let packed = slots.remove(b);
            slots[a] = slots[a].with(packed);
        }
        slots
    }
}

impl<'a> MapSlot<'a> {
    fn first(self) -> &'a Arc<Texture> {
        self.sources.into_iter().flatten().next().expect("a map reads a channel")
    }

    /// The texture of each channel.
    pub fn sources(self) -> [&'a Arc<Texture>; 4] {
        self.sources.map(|it| it.unwrap_or(self.first()))
    }

    fn has_room_for(self, other: Self) -> bool {
        let are_apart = self.sources.iter().zip(other.sources).all(|(a, b)| a.is_none() || b.is_none());
        are_apart && !self.is_color && !other.is_color
    }

    /// The worse kind first.
    fn mismatch(self, other: Self) -> [bool; 3] {
        let (a, b) = (self.sampling, other.sampling);
        [
            a.wrap != b.wrap,
            a.filter != b.filter,
            largest_size(self.sources()) != largest_size(other.sources()),
        ]
    }

    fn with(self, other: Self) -> Self {
        Self {
            sources: std::array::from_fn(|channel| self.sources[channel].or(other.sources[channel])),
            maps: self.maps | other.maps,
            is_approximate: self.is_approximate
                || other.is_approximate
                || self.mismatch(other).contains(&true),
            ..self
        }
    }
}

fn largest_size(sources: [&Arc<Texture>; 4]) -> UVec2 {
    sources.map(|it| UVec2::from(it.pixels.dimensions())).into_iter().fold(UVec2::ONE, UVec2::max)
}

impl Texture {
    /// Takes each channel from its source, which is enlarged if another is larger.
    pub(crate) fn packed(sources: [&Arc<Texture>; 4], filter: Filter) -> Self {
        let size = largest_size(sources);
        let filter = if filter == Filter::Nearest { FilterType::Nearest } else { FilterType::Triangle };
        let mut pixels = RgbaImage::new(size.x, size.y);
        for (channel, Texture { pixels: own, .. }) in sources.map(Arc::as_ref).into_iter().enumerate() {
            let enlarged = (own.dimensions() != size.into()).then(|| resize(own, size.x, size.y, filter));
            for (to, from) in pixels.pixels_mut().zip(enlarged.as_ref().unwrap_or(own).pixels()) {
                to[channel] = from[channel];
            }
        }
        Self::new(Self::packed_name(sources), None, pixels)
    }

    pub(crate) fn packed_name(sources: [&Arc<Texture>; 4]) -> String {
        let mut names = Vec::from(sources.map(|it| &*it.name));
        names.sort_unstable();
        names.dedup();
        names.join(" + ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::TextureMap;

    #[test]
    fn however_textures_are_shared_each_map_finds_its_own_channels_in_ten_slots() {
        let mut random = fastrand::Rng::with_seed(1);
        let textures = Vec::from_iter((0..60).map(|it| Texture::from_rgba(UVec2::ONE, vec![it; 4]).unwrap()));
        for _ in 0..300 {
            let mut material = Material::new("every map");
            material.finish.maps_gloss = random.bool();
            let Material {
                texture,
                specular_texture,
                emissive_texture,
                opacity_texture,
                normal_texture,
                finish,
                ..
            } = &mut material;
            let it = &mut finish.maps;
            for map in [texture, specular_texture, emissive_texture, opacity_texture, normal_texture]
                .into_iter()
                .chain([&mut it.metallic, &mut it.roughness, &mut it.occlusion, &mut it.specular_strength])
                .chain([&mut it.clearcoat, &mut it.clearcoat_roughness, &mut it.clearcoat_normal])
                .chain([&mut it.sheen, &mut it.sheen_roughness, &mut it.transmission])
            {
                *map = Some(TextureMap::new(textures[random.usize(..textures.len())].clone()));
            }
            let slots = material.map_slots(10);
            assert!(slots.len() <= 10);
            for (index, (usage, map)) in material.maps().into_iter().enumerate() {
                let slot = slots.iter().find(|slot| slot.maps & 1 << index != 0).unwrap();
                assert!(slot.is_color == usage.is_color && !slot.is_approximate);
                let packed = Texture::packed(slot.sources(), Filter::Linear).pixels[(0, 0)];
                for channel in (0..4).filter(|&channel| usage.channels[channel]) {
                    assert_eq!(
                        packed[channel],
                        map.unwrap().texture.pixels[(0, 0)][channel],
                        "{}",
                        usage.name
                    );
                }
            }
        }
    }
}
