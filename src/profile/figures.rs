//! What `bench` finds. These structures are the JSON that it prints, so their names are a promise.

use serde::{Deserialize, Serialize};

use super::thousands;
use crate::render::{FrameReport, Picture};

pub(super) const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Debug, Serialize)]
pub(crate) struct Report {
    #[serde(flatten)]
    pub run: Run,
    pub points: Vec<Point>,
    /// Of the last point that was measured, on the fast path if one was; with its number of lights.
    #[serde(skip)]
    pub heat: Option<(u64, Picture)>,
}

/// What all points of a run have in common.
#[derive(Debug, Serialize)]
pub(crate) struct Run {
    pub version: &'static str,
    pub command: String,
    pub scene: String,
    pub device: String,
    pub device_kind: String,
    pub driver: String,
    pub size: [u32; 2],
    pub msaa: u32,
    pub samples: u32,
    pub light_culling: bool,
    pub occlusion_culling: bool,
    pub tracing: &'static str,
    pub moving_camera: bool,
    /// The most that the process held at once, where the system tells.
    pub process_memory_bytes: Option<u64>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Point {
    pub lights: u64,
    pub culling: &'static str,
    #[serde(flatten)]
    pub outcome: Outcome,
}

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Outcome {
    Measured(Figures),
    GivenUp { given_up: String },
}

#[derive(Debug, Serialize)]
pub(crate) struct Figures {
    pub frames: usize,
    pub frame_ms: FrameTimes,
    pub warm_up_ms: Vec<f64>,
    pub stages: Vec<Stage>,
    pub passes: Vec<Pass>,
    pub lights_in_view: u64,
    pub covered_pixels: u64,
    pub evaluated_per_pixel: f64,
    pub reaching_per_pixel: f64,
    pub rays_per_pixel: f64,
    pub triangle_tests_per_pixel: f64,
    pub occluded_instances: u64,
    pub geometry_passes: u32,
    pub discarded_frames: u64,
    pub device_memory_bytes: u64,
    #[serde(skip)]
    pub reports: Vec<FrameReport>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct FrameTimes {
    pub median: f64,
    pub min: f64,
    pub p95: f64,
}

/// The median over the frames.
#[derive(Debug, Serialize)]
pub(crate) struct Stage {
    pub name: String,
    pub cpu_ms: f64,
}

/// The median over the frames.
#[derive(Debug, Deserialize, Serialize)]
pub(crate) struct Pass {
    pub name: String,
    pub gpu_ms: f64,
}

impl Point {
    pub fn figures(&self) -> Option<&Figures> {
        match &self.outcome {
            Outcome::Measured(figures) => Some(figures),
            Outcome::GivenUp { .. } => None,
        }
    }

    pub fn label(&self) -> String {
        label(self.lights, self.culling)
    }
}

pub(super) fn label(lights: u64, culling: &str) -> String {
    format!("{} lights, culling {culling}", thousands(lights))
}

impl Report {
    /// The figures of a single point stand at the top level too.
    pub fn to_json(&self) -> serde_json::Result<serde_json::Value> {
        let mut json = serde_json::to_value(self)?;
        if let ([point], Some(top)) = (&self.points[..], json.as_object_mut()) {
            top.extend(serde_json::to_value(point)?.as_object().cloned().unwrap_or_default());
        }
        Ok(json)
    }
}

impl FrameTimes {
    /// There is at least one time.
    pub(super) fn of(mut times: Vec<f64>) -> Self {
        times.sort_by(f64::total_cmp);
        let median = f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2]);
        Self { median, min: times[0], p95: percentile(&times, 95).unwrap_or(median) }
    }
}

/// The smallest value that `percent` of `sorted` do not exceed.
pub(super) fn percentile<T: Copy>(sorted: &[T], percent: usize) -> Option<T> {
    sorted.get((sorted.len() * percent).div_ceil(100).checked_sub(1)?).copied()
}

#[cfg(test)]
mod tests {
    use super::FrameTimes;

    #[test]
    fn the_median_and_the_95th_percentile_of_1_to_40() {
        let times = FrameTimes::of((1..=40).rev().map(f64::from).collect());
        assert_eq!(times, FrameTimes { median: 20.5, min: 1.0, p95: 38.0 });
        assert_eq!(FrameTimes::of(vec![7.0]), FrameTimes { median: 7.0, min: 7.0, p95: 7.0 });
    }
}
