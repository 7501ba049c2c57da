//! What the host knows beforehand of the shading in one band. Work is in evaluations of one light at one pixel.

use crate::render::common::Tracing;
use crate::render::shaders::{FAN_OUT, MOST_COVERAGE_RAYS, MOST_PLAIN_RAYS, WORK_PER_GROUP};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct Load {
    pub lights: LightLoad,
    /// Those that get their lights.
    pub pixels: f64,
    /// The most of them that one transparent draw covers, from 0 to 1.
    pub transparent_cover: f64,
}

/// The part that a moving camera leaves as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) struct LightLoad {
    pub tiles: u32,
    pub lightcut_tiles: u32,
    /// The lights that every pixel evaluates.
    pub everywhere: u32,
    /// Of the lights that are culled into lists.
    pub leaves: u32,
    pub grouped: u32,
    pub tracing: Tracing,
    pub sizes: Sizes,
}

/// How lights with a size are shaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Sizes {
    None,
    /// By their outlines, times the share that is seen.
    Integrated,
    /// By plain rays.
    Sampled,
}

impl Sizes {
    /// Of a shader's loops, for one light.
    pub(super) fn usual_turns(self) -> u32 {
        match self {
            Self::None => 1,
            Self::Integrated => 4,
            Self::Sampled => 16,
        }
    }
}

impl Load {
    /// Of one light on an opaque surface at every pixel.
    pub(super) fn opaque_light(&self) -> f64 {
        self.pixels * f64::from(self.lights.opaque_work())
    }

    /// The same on a transparent surface.
    pub(super) fn transparent_light(&self) -> f64 {
        self.pixels * f64::from(self.lights.transparent_work())
    }

    /// Of the lights that every pixel evaluates, in the costliest draw.
    pub(super) fn unculled_work(&self) -> f64 {
        f64::from(self.lights.everywhere)
            * self.opaque_light().max(self.transparent_cover * self.transparent_light())
    }

    /// The most that lists and lightcuts could add, with every light in every layer of every tile.
    pub(super) fn most_cluster_work(&self) -> f64 {
        let lights = f64::from(FAN_OUT * self.lights.leaves + WORK_PER_GROUP * self.lights.grouped);
        lights * (2.0 * self.opaque_light() + self.transparent_cover.ceil() * self.transparent_light())
    }
}

impl LightLoad {
    /// What one light costs an opaque fragment, in evaluations.
    pub fn opaque_work(&self) -> u32 {
        self.work_with(self.tracing)
    }

    pub(super) fn transparent_work(&self) -> u32 {
        self.work_with(self.tracing.for_transparent())
    }

    fn work_with(&self, tracing: Tracing) -> u32 {
        const PER_OUTLINE: u32 = 32;
        match (self.sizes, tracing) {
            (Sizes::None, _) => tracing.work_per_light(),
            (Sizes::Integrated, Tracing::None | Tracing::Shafts) => PER_OUTLINE,
            (Sizes::Integrated, _) => MOST_COVERAGE_RAYS / 2 * tracing.work_per_light(),
            (Sizes::Sampled, _) => MOST_PLAIN_RAYS * (2 + tracing.work_per_light()),
        }
    }

    /// In how many rounds a fragment's rays to one light can be traced.
    pub(super) fn most_rounds(&self) -> u32 {
        match (self.sizes, self.tracing) {
            (Sizes::None, _) | (_, Tracing::None) => 1,
            (Sizes::Integrated, _) => MOST_COVERAGE_RAYS,
            (Sizes::Sampled, _) => MOST_PLAIN_RAYS,
        }
    }

    /// How many of a list and a lightcut a pixel goes through.
    pub(super) fn cluster_kinds(&self) -> u32 {
        u32::from(self.leaves > 0) + u32::from(self.grouped > 0)
    }

    /// The most in one of those; see `allowance.glsl`.
    pub(super) fn most_slots(&self) -> u32 {
        FAN_OUT * self.leaves.max(self.grouped)
    }
}
