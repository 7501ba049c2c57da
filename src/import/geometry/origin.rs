//! Floats are half a metre apart at survey coordinates, so a far model is measured from a point in its midst.

use glam::{DVec3, Vec3};

use crate::scene::{far_center, is_usable_position};

/// In the file's axes. It is zero for a model that floats serve as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::import) struct Origin(pub DVec3);

impl Origin {
    /// About this many points are enough to choose one.
    pub const SAMPLES: usize = 4096;

    /// For all of a model's points.
    pub fn of(points: &[DVec3]) -> Self {
        Self::among(points.iter().copied().step_by(points.len() / Self::SAMPLES + 1))
    }

    /// For an even sample of them. Strays do not count, nor do the zeros that scanners write for no echo.
    pub fn among(sample: impl Iterator<Item = DVec3>) -> Self {
        let sample: Vec<_> =
            sample.filter(|&it| it != DVec3::ZERO && is_usable_position(it.as_vec3())).collect();
        if sample.is_empty() {
            return Self::default();
        }
        let strays = sample.len() / 100;
        let [low, high] = [strays, sample.len() - 1 - strays].map(|rank| {
            DVec3::from_array([0, 1, 2].map(|axis| {
                let mut values: Vec<f64> = sample.iter().map(|point| point[axis]).collect();
                *values.select_nth_unstable_by(rank, f64::total_cmp).1
            }))
        });
        // A lone point has no size to be far for.
        let margin = if low == high { 0.5 } else { 0.0 };
        Self(far_center(low - margin, high + margin).unwrap_or_default())
    }

    pub fn is_zero(self) -> bool {
        self.0 == DVec3::ZERO
    }

    /// NaN for a point whose true coordinates are beyond the limit.
    pub fn relative(self, point: DVec3) -> Vec3 {
        if is_usable_position(point.as_vec3()) { (point - self.0).as_vec3() } else { Vec3::NAN }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(start: DVec3, step: f64) -> Vec<DVec3> {
        (0..=200).map(|i| start + f64::from(i) * step).collect()
    }

    #[test]
    fn only_a_model_far_for_its_size_gets_an_origin() {
        for (start, step) in [(0.0, 1.0), (100.0, 0.01), (-1e6, 1e4), (1e6, 1e4)] {
            assert!(Origin::of(&row(DVec3::splat(start), step)).is_zero(), "{start} {step}");
        }
        for (start, step) in [(5e6, 0.01), (5e6, 100.0), (-47.3, 1e-6)] {
            let points = row(DVec3::splat(start), step);
            assert!(f64::from(Origin::of(&points).relative(points[100]).abs().max_element()) < 1000.0 * step);
        }
    }

    #[test]
    fn strays_do_not_pull_it_away() {
        let mut points = row(DVec3::new(5e5, 4.6e6, 200.0), 0.01);
        let origin = Origin::of(&points);
        points.extend([DVec3::ZERO; 50].into_iter().chain([DVec3::NAN, DVec3::splat(-9999.0)]));
        assert!(!origin.is_zero() && Origin::of(&points) == origin);
    }
}
