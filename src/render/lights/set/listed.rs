//! A scene's listed lights, moved to their places for one frame.

use rayon::prelude::*;

use super::modulations::{Modulations, is_modulated};
use crate::render::shaders::{Light as GpuLight, MODULATION_SHIFT};
use crate::scene::{Eye, Light, LightKind, Seconds, Shading};

/// The least that is worth a thread of its own.
pub(super) const LIGHTS_PER_PIECE: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Directional,
    Unbounded,
    Ranged,
}

impl Reach {
    pub fn of(light: &Light) -> Self {
        match (light.kind, light.range) {
            (LightKind::Directional, _) => Self::Directional,
            // No group can stand in for these, so they are listed, as if their range had no end.
            _ if is_modulated(light) => Self::Ranged,
            (_, None) => Self::Unbounded,
            (_, Some(_)) => Self::Ranged,
        }
    }
}

/// A long list outgrows the caches, so it is read once, and then chosen from and ordered by index.
pub(super) struct Listed {
    pub moved: Vec<GpuLight>,
    /// Each one's reach, and whether it is on.
    kinds: Vec<(Reach, bool)>,
}

impl Listed {
    /// Each copy in a grid is a light of its own, with the index of the one that it is a copy of.
    pub fn new(
        lights: &[Light],
        time: Seconds,
        eye: &Eye,
        shading: Shading,
        modulations: &Modulations,
    ) -> Self {
        let read = |(index, light): (usize, &Light)| {
            let mut moved = GpuLight::new(&light.at(time, eye), index as u32, shading);
            moved.traits |= modulations.number_of(light) << MODULATION_SHIFT;
            (moved, (Reach::of(light), light.enabled))
        };
        let pieces = || lights.par_iter().with_min_len(LIGHTS_PER_PIECE);
        let (moved, kinds) = pieces().enumerate().map(read).unzip();
        let listed = Self { moved, kinds };
        if pieces().any(|light| light.grid.is_some()) { listed.with_copies(lights) } else { listed }
    }

    fn with_copies(self, lights: &[Light]) -> Self {
        let count = lights.iter().map(Light::copy_count).sum::<u64>() as usize;
        let mut all = Self { moved: Vec::with_capacity(count), kinds: Vec::with_capacity(count) };
        for ((first, kind), light) in self.moved.into_iter().zip(self.kinds).zip(lights) {
            all.moved.extend(
                light.copy_offsets().map(|offset| GpuLight { position: first.position + offset, ..first }),
            );
            all.kinds.resize(all.moved.len(), kind);
        }
        all
    }

    /// On or off.
    pub fn count(&self, reach: Reach) -> usize {
        self.kinds.iter().filter(|kind| kind.0 == reach).count()
    }

    pub fn switched_on(&self, reach: Reach) -> Vec<u32> {
        (0..).zip(&self.kinds).filter(|(_, kind)| **kind == (reach, true)).map(|(index, _)| index).collect()
    }

    pub fn at(&self, indices: &[u32]) -> Vec<GpuLight> {
        indices.par_iter().with_min_len(LIGHTS_PER_PIECE).map(|&index| self.moved[index as usize]).collect()
    }
}
