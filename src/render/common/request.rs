//! What the crate can ask of a frame beyond its public options.

use glam::UVec2;

use super::SamplePass;
use crate::vulkan::ImageDesc;

/// Where a frame goes.
#[derive(Clone, Copy)]
pub(in crate::render) enum Target {
    Window(ImageDesc),
    /// Back to the host.
    Picture,
    /// To an image that nothing reads, for timing.
    Offscreen,
    /// The counts behind a heat view, back to the host.
    Counts,
}

#[derive(Clone, Copy)]
pub(in crate::render) struct Request {
    pub target: Target,
    pub is_timed: bool,
    pub counts_lights_in_view: bool,
    /// Lights behind a surface add nothing to it, but they count as reaching it.
    pub keeps_lights_behind: bool,
    pub sample: PixelSample,
    pub kept: Kept,
    /// `None` if the picture has one sample.
    pub pass: Option<SamplePass>,
}

/// What a picture keeps beyond what a display shows. With either, it has floats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Kept {
    /// Exposed, but neither tone-mapped nor encoded.
    pub light: bool,
    /// In place of the background.
    pub alpha: bool,
}

impl Request {
    pub fn to(target: Target) -> Self {
        Self {
            target,
            is_timed: false,
            counts_lights_in_view: false,
            keeps_lights_behind: false,
            sample: PixelSample::ALL,
            kept: Kept::default(),
            pass: None,
        }
    }
}

/// The pixels that the every-light path shades in full. The others are left without their lights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PixelSample {
    pub(in crate::render) seed: u32,
    pub(in crate::render) limit: u32,
}

impl PixelSample {
    pub const ALL: Self = Self { seed: 0, limit: u32::MAX };

    /// About `share` of all pixels.
    pub fn new(share: f64, seed: u32) -> Self {
        Self {
            seed: seed.wrapping_add(1).wrapping_mul(0x9E37_79B9),
            limit: (share * f64::from(u32::MAX)) as u32,
        }
    }

    /// As `is_sampled` in `fragment_lights.glsl`.
    pub fn holds(self, pixel: UVec2) -> bool {
        let hash = (pixel.x / 4 + ((pixel.y / 2) << 16)) ^ self.seed;
        let hash = (hash ^ (hash >> 16)).wrapping_mul(0x7FEB_352D);
        let hash = (hash ^ (hash >> 15)).wrapping_mul(0x846C_A68B);
        hash ^ (hash >> 16) <= self.limit
    }

    pub(in crate::render) fn share(self) -> f64 {
        f64::from(self.limit) / f64::from(u32::MAX)
    }
}
