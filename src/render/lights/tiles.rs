//! The three levels of screen tiles. Each tile has one cluster for each layer.

use glam::UVec2;

use super::set::LightSet;
use crate::render::shaders::TILES_PER_PARENT;

/// Keeps the finest clusters within one storage binding.
const MOST_TILES: u32 = 600_000;

/// A lightcut is long, so there are about as many in a large picture as in a small one.
const MOST_TILES_WITH_LIGHTCUTS: u32 = 1 << 14;
/// With shadows it is ten times as long.
const MOST_TILES_WITH_SHADOWED_LIGHTCUTS: u32 = 1 << 11;

/// `bound_clusters.comp` loops three times over a tile's samples, and lavapipe stops at 65,535 turns.
const LARGEST_TILE: u32 = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) struct Tiles {
    /// In pixels; a power of two.
    pub size: u32,
    pub count: UVec2,
    /// Near and far, and a third if there are transparent surfaces.
    pub layers: u32,
}

impl Tiles {
    /// A tile whose shafts are traced has 16 or 64 receivers.
    pub fn finest(picture: UVec2, lights: &LightSet, has_transparent: bool, has_shafts: bool) -> Self {
        let pixels = Self { size: 1, count: picture, layers: 2 + u32::from(has_transparent) };
        // Many lights are small lights, or the picture would be white; and small lights need small tiles.
        let (smallest, most) = match lights.ranged_on_or_off {
            _ if lights.has_groups && !has_shafts => (2, MOST_TILES_WITH_LIGHTCUTS),
            0..=8192 => (8, MOST_TILES),
            count if count / 16 > picture.element_product() => (1, MOST_TILES),
            count if count / 4 > picture.element_product() => (2, MOST_TILES),
            _ => (4, MOST_TILES),
        };
        if has_shafts {
            return pixels.coarser_by(smallest.max(4));
        }
        let mut tiles = pixels.coarser_by(smallest);
        while tiles.count.element_product() > most && tiles.size < LARGEST_TILE {
            tiles = tiles.coarser_by(2);
        }
        tiles
    }

    /// The level, of this one and the two above it, whose clusters get lightcuts through the light groups.
    pub fn for_lightcuts(self, groups_cast_shadows: bool) -> Self {
        let most =
            if groups_cast_shadows { MOST_TILES_WITH_SHADOWED_LIGHTCUTS } else { MOST_TILES_WITH_LIGHTCUTS };
        let fits = |tiles: &Self| tiles.count.element_product() <= most;
        [self, self.parents()].into_iter().find(fits).unwrap_or(self.parents().parents())
    }

    pub fn parents(self) -> Self {
        self.coarser_by(TILES_PER_PARENT)
    }

    /// Its clusters, and those that its parents would have beyond the picture's edge.
    pub fn places_in_parents(self) -> u32 {
        self.parents().cluster_count() * TILES_PER_PARENT.pow(2)
    }

    fn coarser_by(self, factor: u32) -> Self {
        Self { size: self.size * factor, count: (self.count + factor - 1) / factor, ..self }
    }

    pub fn cluster_count(self) -> u32 {
        self.count.element_product() * self.layers
    }
}
