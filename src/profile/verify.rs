//! Holds the fast picture against the every-light picture.

use glam::UVec2;
use serde::Serialize;

use super::thousands;
use crate::render::{
    Culling, FrameOptions, Msaa, Picture, PixelSample, RenderError, Renderer, ShadowTracing, is_approximated,
};
use crate::scene::{RenderSettings, Scene};
use crate::vulkan::DeviceKind;

/// Half a minute on a software device. A GPU is given 16 times as many.
const MOST_EVALUATIONS: f64 = (1_u64 << 34) as f64;

/// To a light with a size, in the every-light picture.
const USUAL_PLAIN_RAYS: f64 = 128.0;

pub(crate) const HEAT_DIFFERS: &str =
    "the heat view shows the work done, which is meant to differ; verify another view";

/// Which pixels are checked against every light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coverage {
    /// All of them if that is quick enough, and otherwise a sample.
    Practical,
    All,
    /// About this many.
    Sample(u64),
    /// As many as take about this many evaluations of a light on a software device, but at least a few hundred.
    Within(u64),
}

/// A pixel's error is the largest difference in any of its channels, in levels of 255.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Comparison {
    pub msaa: u32,
    pub pixels: u64,
    pub pixels_checked: u64,
    pub mean_error: f64,
    pub p99_error: u8,
    pub max_error: u8,
    /// Where the largest error is, from the top left.
    pub worst_pixel: [u32; 2],
    /// The pixels that are off by more than one level, and the squares of two by two that are all so.
    pub pixels_off: u64,
    pub squares_off: u64,
    pub promise: Promise,
    pub passed: bool,
    #[serde(skip)]
    size: UVec2,
    /// `None` for a pixel that was not checked.
    #[serde(skip)]
    errors: Vec<Option<u8>>,
}

/// The most that each figure may be; `None` where nothing is promised of it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Promise {
    pub mean_error: Option<f64>,
    pub p99_error: Option<f64>,
    pub max_error: Option<f64>,
    /// Of the pixels checked. With it goes the promise that no square is off.
    pub share_off: Option<f64>,
}

impl Promise {
    /// One level is left for rounding, since the two paths add the same lights in different orders.
    const EXACT: Self = Self { mean_error: None, p99_error: None, max_error: Some(1.0), share_off: None };
    /// A ray that grazes a triangle's edge can fall on either side. An edge has no width, and a lost shadow has.
    const EXACT_BUT_FOR_EDGES: Self = Self { max_error: None, share_off: Some(0.001), ..Self::EXACT };

    fn of(scene: &Scene, options: &FrameOptions) -> Self {
        let levels = f64::from(scene.render.light_error);
        // Rounding alone can move any pixel by a level, and so a tenth of them.
        let grouped = Self {
            mean_error: Some(levels.max(0.1)),
            p99_error: Some((4.0 * levels).max(1.0)),
            max_error: None,
            share_off: None,
        };
        // Here both pictures are estimates, and the noise of both is in the difference.
        let sized = Self {
            mean_error: Some(1.2 * levels.max(1.0)),
            p99_error: Some((4.0 * levels).max(12.0)),
            ..grouped
        };
        match (is_approximated(scene) && options.light_culling, scene.render.shadows) {
            _ if scene.has_sized_lights() => sized,
            (true, _) => grouped,
            (false, true) => Self::EXACT_BUT_FOR_EDGES,
            (false, false) => Self::EXACT,
        }
    }
}

impl std::fmt::Display for Promise {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(share) = self.share_off {
            return write!(
                f,
                "at most 1, but for up to {}% of pixels on shadows' edges, never 2x2 together",
                100.0 * share
            );
        }
        let limits =
            [("mean", self.mean_error), ("99th percentile", self.p99_error), ("largest", self.max_error)];
        let parts: Vec<_> = limits
            .iter()
            .filter_map(|&(name, limit)| Some(format!("{name} at most {}", limit? as f32)))
            .collect();
        f.write_str(&parts.join(", "))
    }
}

pub(crate) fn compare(
    renderer: &mut Renderer,
    scene: &Scene,
    options: &FrameOptions,
    coverage: Coverage,
    seed: u32,
) -> Result<Comparison, RenderError> {
    // Bloom does the same to both pictures. It would blur an error away, and carry light from unchecked pixels.
    let scene = &Scene { render: RenderSettings { bloom: 0.0, ..scene.render }, ..scene.clone() };
    let pixels = options.size.as_dvec2().element_product();
    let speed = if renderer.device().kind == DeviceKind::Software { 1.0 } else { 16.0 };
    let most = MOST_EVALUATIONS * speed;
    let rays = if scene.has_sized_lights() { USUAL_PLAIN_RAYS } else { 1.0 };
    let for_each_light =
        f64::from(scene.render.samples) * rays * if scene.render.shadows { 16.0 } else { 1.0 };
    let evaluations = pixels * scene.light_count() as f64 * for_each_light;
    let share = match coverage {
        Coverage::Practical if evaluations > most => most / 2.0 / evaluations,
        Coverage::Practical | Coverage::All => 1.0,
        Coverage::Sample(count) => count as f64 / pixels,
        Coverage::Within(budget) => (budget as f64 * speed / evaluations).max(256.0 / pixels),
    };
    let sample = PixelSample::new(share, seed);
    let fast = renderer.render(scene, &FrameOptions { culling: Culling::Auto, gizmos: false, ..*options })?;
    let every_light = renderer.render_sample(
        scene,
        &FrameOptions { culling: Culling::None, tracing: ShadowTracing::Auto, gizmos: false, ..*options },
        sample,
    )?;
    Ok(Comparison::new(&fast, &every_light, sample, options.msaa, Promise::of(scene, options)))
}

impl Comparison {
    fn new(fast: &Picture, every_light: &Picture, sample: PixelSample, msaa: Msaa, promise: Promise) -> Self {
        let size = fast.size();
        let place = |index: usize| UVec2::new(index as u32 % size.x, index as u32 / size.x);
        let error = |(index, (a, b)): (usize, (&[u8; 3], &[u8; 3]))| {
            (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().filter(|_| sample.holds(place(index)))
        };
        let errors: Vec<_> = fast.pixels().iter().zip(every_light.pixels()).enumerate().map(error).collect();
        let mut sorted: Vec<u8> = errors.iter().flatten().copied().collect();
        sorted.sort_unstable();

        let mean_error =
            sorted.iter().map(|&error| f64::from(error)).sum::<f64>() / sorted.len().max(1) as f64;
        let p99_error = super::figures::percentile(&sorted, 99).unwrap_or(0);
        let max_error = sorted.last().copied().unwrap_or(0);
        let is_off = |index: usize| errors.get(index).is_some_and(|&error| error > Some(1));
        let (off, width) = (|| (0..errors.len()).filter(|&index| is_off(index)), size.x as usize);
        let starts_square =
            |&at: &usize| (at + 1) % width != 0 && [1, width, width + 1].iter().all(|step| is_off(at + step));
        let (pixels_off, squares_off) = (off().count() as u64, off().filter(starts_square).count() as u64);
        let limits = [
            (pixels_off as f64, promise.share_off.map(|share| (share * sorted.len() as f64).ceil())),
            (squares_off as f64, promise.share_off.and(Some(0.0))),
            (mean_error, promise.mean_error),
            (p99_error.into(), promise.p99_error),
            (max_error.into(), promise.max_error),
        ];
        Self {
            msaa: msaa.samples(),
            pixels: errors.len() as u64,
            pixels_checked: sorted.len() as u64,
            mean_error,
            p99_error,
            max_error,
            worst_pixel: place(errors.iter().position(|&error| error == Some(max_error)).unwrap_or(0)).into(),
            pixels_off,
            squares_off,
            promise,
            // Checking no pixel proves nothing.
            passed: !sorted.is_empty()
                && limits.iter().all(|&(value, limit)| limit.is_none_or(|limit| value <= limit)),
            size,
            errors,
        }
    }

    pub fn describe(&self, lights: u64) -> String {
        let Comparison {
            msaa,
            pixels,
            pixels_checked,
            mean_error,
            p99_error,
            max_error,
            worst_pixel: [x, y],
            pixels_off,
            promise,
            passed,
            ..
        } = *self;
        let checked = if pixels_checked == pixels {
            "all".into()
        } else {
            format!("a sample of {} of", thousands(pixels_checked))
        };
        let place = if max_error > 1 {
            format!(" at ({x}, {y}); {} over 1", thousands(pixels_off))
        } else {
            String::new()
        };
        format!(
            "MSAA {msaa}: {}; {checked} {} pixels checked against all {} lights\n  \
         error in levels of 255: mean {mean_error:.3}, 99th percentile {p99_error}, largest {max_error}{place}\n  \
         promised: {promise}\n",
            if passed { "ok" } else { "FAILED" },
            thousands(pixels),
            thousands(lights),
        )
    }

    /// Each pixel's largest error in any of `comparisons`, magnified: 32 greys a level, and red from
    /// 8 levels on. Pixels that were not checked are dark blue.
    pub fn difference_picture(comparisons: &[Self]) -> Option<Picture> {
        let first = comparisons.first()?;
        let color = |index: usize| match comparisons.iter().filter_map(|each| each.errors[index]).max() {
            None => [0, 0, 48],
            Some(error @ 0..8) => [32 * error; 3],
            Some(_) => [255, 0, 0],
        };
        Some(Picture::new(first.size, (0..first.errors.len()).map(color).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compared(wrong: &[(usize, [u8; 3])], sample: PixelSample) -> Comparison {
        let size = UVec2::new(20, 10);
        let mut pixels = vec![[9; 3]; 200];
        wrong.iter().for_each(|&(index, color)| pixels[index] = color);
        Comparison::new(
            &Picture::new(size, pixels),
            &Picture::new(size, vec![[9; 3]; 200]),
            sample,
            Msaa::Off,
            Promise::EXACT,
        )
    }

    #[test]
    fn one_level_passes_and_two_in_one_channel_of_one_pixel_fail() {
        assert!(compared(&[(0, [8, 10, 9])], PixelSample::ALL).passed);
        let failed = compared(&[(0, [8, 10, 9]), (43, [9, 9, 7])], PixelSample::ALL);
        assert_eq!(
            (failed.passed, failed.max_error, failed.p99_error, failed.worst_pixel),
            (false, 2, 0, [3, 2])
        );
        assert_eq!(failed.mean_error, 3.0 / 200.0);
        assert_eq!(Comparison::difference_picture(&[failed]).unwrap().pixels()[43], [64; 3]);
    }

    #[test]
    fn with_shadows_a_few_lone_pixels_pass_and_a_square_or_many_fail() {
        let passes = |wrong: &[usize]| {
            let picture = |wrong: &[usize]| {
                let pixels = (0..10_000).map(|index| [if wrong.contains(&index) { 200 } else { 9 }; 3]);
                Picture::new(UVec2::splat(100), pixels.collect())
            };
            let promise = Promise::EXACT_BUT_FOR_EDGES;
            Comparison::new(&picture(wrong), &picture(&[]), PixelSample::ALL, Msaa::Off, promise).passed
        };
        assert!(passes(&Vec::from_iter(0..10)) && passes(&[99, 100, 199, 200]));
        assert!(!passes(&Vec::from_iter(0..11)) && !passes(&[5, 6, 105, 106]));
    }

    #[test]
    fn a_sample_of_nothing_does_not_pass() {
        let empty = compared(&[], PixelSample::new(0.0, 1));
        assert_eq!((empty.pixels_checked, empty.passed), (0, false));
    }
}
