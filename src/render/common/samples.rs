//! A picture of several samples is the mean of as many frames, each moved a little within the pixel.

use glam::{UVec2, Vec2};

use super::Output;
use crate::render::FrameOptions;
use crate::scene::Scene;

/// Only light has a mean worth taking.
pub(crate) fn sample_count(scene: &Scene, options: &FrameOptions) -> u32 {
    if Output::of(options.view) == Output::Radiance { scene.render.samples } else { 1 }
}

/// The frames of a whole picture, of which the last is shown.
pub(in crate::render) fn sample_passes(
    scene: &Scene,
    options: &FrameOptions,
) -> impl Iterator<Item = Option<SamplePass>> + use<> {
    let count = sample_count(scene, options);
    (0..count)
        .map(move |index| (count > 1).then_some(SamplePass { index, count, is_shown: index + 1 == count }))
}

/// One of the frames whose mean is a picture of several samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) struct SamplePass {
    pub index: u32,
    pub count: u32,
    /// Whether the mean so far goes on to the target.
    pub is_shown: bool,
}

impl SamplePass {
    /// From the pixel's centre, in pixels: Sobol's (0, 2)-sequence, moved to the middles of its strata.
    pub fn offset(self) -> Vec2 {
        let directions = std::iter::successors(Some(1_u32 << 31), |it| Some(it ^ (it >> 1)));
        let second = (0..32).zip(directions).filter(|(bit, _)| self.index >> bit & 1 == 1);
        let point = UVec2::new(self.index.reverse_bits(), second.fold(0, |sum, (_, it)| sum ^ it));
        point.as_vec2() / 2_f32.powi(32) + 0.5 / self.count.next_power_of_two() as f32 - 0.5
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn sixteen_samples_have_one_in_each_row_column_and_square_of_the_pixel() {
        for cells in [Vec2::new(16.0, 1.0), Vec2::new(1.0, 16.0), Vec2::splat(4.0)] {
            let offsets = (0..16).map(|index| SamplePass { index, count: 16, is_shown: true }.offset());
            let taken: HashSet<_> = offsets.map(|it| ((it + 0.5) * cells).floor().as_ivec2()).collect();
            assert!(taken.len() == 16 && taken.iter().all(|it| it.min_element() >= 0), "{cells}");
        }
    }
}
