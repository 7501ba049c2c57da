//! Keyframes, and the values between them, as appendix C of glTF 2.0 defines them.

use std::sync::Arc;

use glam::{DQuat, DVec4};

use crate::scene::Seconds;

#[derive(Debug)]
pub(crate) struct Animation {
    /// May be empty.
    pub name: String,
    /// The time of its last key, after which it starts again.
    pub duration: Seconds,
    pub tracks: Vec<Track>,
}

/// One property of one node over time.
#[derive(Debug)]
pub(crate) struct Track {
    pub node: usize,
    pub property: Property,
    pub interpolation: Interpolation,
    /// At least one, and none before the one before it.
    pub times: Arc<[f32]>,
    /// `width` numbers for each key. A cubic spline has three times as many: in-tangent, value, out-tangent.
    pub values: Arc<[f32]>,
    pub width: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Translation,
    Rotation,
    Scale,
    /// Of morph targets.
    Weights,
    /// Of one of them.
    Weight(usize),
    /// 0 hides the node and all below it.
    Visibility,
}

impl Property {
    pub fn is_of_weights(self) -> bool {
        matches!(self, Self::Weights | Self::Weight(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Step,
    Linear,
    CubicSpline,
}

impl Animation {
    /// Where it is in its loop at the scene's `time`. Keys are floats, so a time that names one has to be too.
    pub(super) fn local_time(&self, time: Seconds) -> f32 {
        if self.duration.0 > 0.0 { time.0.rem_euclid(self.duration.0) as f32 } else { 0.0 }
    }
}

impl Track {
    /// Before the first key and after the last, it holds still. A rotation is not normalised.
    pub(super) fn at(&self, time: f32) -> Vec<f64> {
        let after = self.times.partition_point(|&key| key <= time);
        let (from, to) = (after.saturating_sub(1), after.min(self.times.len() - 1));
        let span = f64::from(self.times[to]) - f64::from(self.times[from]);
        let t = if from == to { 0.0 } else { (f64::from(time) - f64::from(self.times[from])) / span };
        let row = |row: usize| self.values[row * self.width..][..self.width].iter().map(|&it| f64::from(it));
        let sum = |terms: &[(usize, f64)]| {
            let mut sum = vec![0.0; self.width];
            for &(index, weight) in terms {
                sum.iter_mut().zip(row(index)).for_each(|(sum, value)| *sum += weight * value);
            }
            sum
        };
        match self.interpolation {
            Interpolation::Step => row(from).collect(),
            Interpolation::Linear if self.property == Property::Rotation => {
                let [from, to] = [from, to].map(|key| rotation(&Vec::from_iter(row(key))));
                from.slerp(to, t).to_array().into()
            }
            Interpolation::Linear => sum(&[(from, 1.0 - t), (to, t)]),
            Interpolation::CubicSpline => {
                let (rest, eased) = (1.0 - t, t * t * (3.0 - 2.0 * t));
                let (leaving, arriving) = (span * t * rest * rest, -span * t * t * rest);
                sum(&[
                    (3 * from + 1, 1.0 - eased),
                    (3 * from + 2, leaving),
                    (3 * to, arriving),
                    (3 * to + 1, eased),
                ])
            }
        }
    }
}

pub(super) fn rotation(four: &[f64]) -> DQuat {
    DQuat::from_vec4(DVec4::from_slice(four).normalize_or(DVec4::W))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn track(property: Property, interpolation: Interpolation, width: usize, values: &[f32]) -> Track {
        Track { node: 0, property, interpolation, times: [1.0, 3.0].into(), values: values.into(), width }
    }

    #[test]
    fn steps_and_lines_hold_still_beyond_their_keys() {
        let values = |kind| {
            [0.0, 1.0, 2.5, 3.0, 9.0].map(|time| track(Property::Weights, kind, 1, &[2.0, 6.0]).at(time)[0])
        };
        assert_eq!(values(Interpolation::Step), [2.0, 2.0, 2.0, 6.0, 6.0]);
        assert_eq!(values(Interpolation::Linear), [2.0, 2.0, 5.0, 6.0, 6.0]);
    }

    #[test]
    fn a_spline_with_the_values_and_slopes_of_a_cubic_is_that_cubic() {
        // x³ and 3x² at 1 and at 3. The outer tangents play no part.
        let cubic =
            track(Property::Weights, Interpolation::CubicSpline, 1, &[99.0, 1.0, 3.0, 27.0, 27.0, 99.0]);
        for time in [1.0, 1.5, 2.75, 3.0] {
            assert!((cubic.at(time)[0] - f64::from(time).powi(3)).abs() < 1e-9, "{time}");
        }
    }

    #[test]
    fn a_rotation_turns_evenly_by_the_short_way() {
        // 240° about Z, which is 120° the other way.
        let (sin, cos) = 120_f32.to_radians().sin_cos();
        let turn =
            track(Property::Rotation, Interpolation::Linear, 4, &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, sin, cos]);
        assert!(rotation(&turn.at(1.5)).angle_between(DQuat::from_rotation_z(-30_f64.to_radians())) < 1e-6);
    }
}
