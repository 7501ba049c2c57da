//! The queues of work that one batch's shadows fill.

use crate::render::common::Capacity;
use crate::render::shaders::{CONE_QUEUE, PAIR_QUEUE, RAY_QUEUE, SAMPLING_QUEUE};

/// See `counters.glsl`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub(in crate::render) enum Queue {
    Pairs = PAIR_QUEUE,
    Rays = RAY_QUEUE,
    Cones = CONE_QUEUE,
    SampledCones = SAMPLING_QUEUE,
}

impl Queue {
    /// In the order of their numbers.
    pub(super) const ALL: [Self; 4] = [Self::Pairs, Self::Rays, Self::Cones, Self::SampledCones];

    /// For each tile, enough for most scenes' first frame.
    pub(super) fn guess(self, has_sizes: bool) -> u32 {
        match self {
            Self::Pairs => 16,
            Self::Rays => 4,
            Self::Cones => 64 * u32::from(has_sizes),
            Self::SampledCones => 16 * u32::from(has_sizes),
        }
    }

    pub(super) fn most(self, capacity: Capacity) -> u32 {
        match self {
            Self::Pairs => capacity.pairs,
            Self::Rays => capacity.rays,
            // A batch may have one light of each kind. Rays and cones still fit one binding.
            Self::Cones | Self::SampledCones => 3 * capacity.rays,
        }
    }
}
