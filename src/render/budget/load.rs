//! What the host knows beforehand of the shading in one band. Work is in evaluations of one light at one pixel.

use crate::render::common::Tracing;
use crate::render::shaders::{FAN_OUT, WORK_PER_GROUP};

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
}

impl Load {
    /// Of one light on an opaque surface at every pixel.
    pub(super) fn opaque_light(&self) -> f64 {
        self.pixels * f64::from(self.lights.tracing.work_per_light())
    }

    /// The same on a transparent surface.
    pub(super) fn transparent_light(&self) -> f64 {
        self.pixels * f64::from(self.lights.tracing.for_transparent().work_per_light())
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
    /// How many of a list and a lightcut a pixel goes through.
    pub(super) fn cluster_kinds(&self) -> u32 {
        u32::from(self.leaves > 0) + u32::from(self.grouped > 0)
    }

    /// The most in one of those; see `allowance.glsl`.
    pub(super) fn most_slots(&self) -> u32 {
        FAN_OUT * self.leaves.max(self.grouped)
    }
}
