//! `verify`, as the library offers it.

use super::verify::{Comparison, Coverage, HEAT_DIFFERS, compare};
use crate::render::{FrameOptions, Picture, RenderError, Renderer};
use crate::scene::Scene;

/// How the fast picture compares with the every-light picture, from [`Renderer::verify`]. A pixel's error is the
/// largest difference in any of its channels, in levels of 255. It prints as `glowworm verify` does.
#[derive(Clone, Debug)]
pub struct Verification {
    comparison: Comparison,
    lights: u64,
}

impl Renderer {
    /// Draws a frame with and without culling, and holds the two against what Glowworm promises for such a scene.
    /// Where every light at every pixel would take minutes, it checks a fixed sample of the pixels.
    pub fn verify(&mut self, scene: &Scene, options: &FrameOptions) -> Result<Verification, RenderError> {
        if options.view.is_heat() {
            return Err(RenderError::Options(HEAT_DIFFERS.into()));
        }
        let comparison = compare(self, scene, options, Coverage::Practical, 0)?;
        Ok(Verification { comparison, lights: scene.light_count() })
    }
}

impl Verification {
    /// Whether the promise is kept.
    pub fn passed(&self) -> bool {
        self.comparison.passed
    }

    /// How many pixels were checked.
    pub fn pixels_checked(&self) -> u64 {
        self.comparison.pixels_checked
    }

    /// Their mean error.
    pub fn mean_error(&self) -> f64 {
        self.comparison.mean_error
    }

    /// The error that 99% of them do not exceed.
    pub fn p99_error(&self) -> u8 {
        self.comparison.p99_error
    }

    /// Their largest error.
    pub fn max_error(&self) -> u8 {
        self.comparison.max_error
    }

    /// Each pixel's error, magnified: 32 greys a level, red from 8 levels on, and dark blue where unchecked.
    pub fn difference(&self) -> Picture {
        Comparison::difference_picture(std::slice::from_ref(&self.comparison)).expect("there is one")
    }
}

impl std::fmt::Display for Verification {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.comparison.describe(self.lights).trim_end())
    }
}
