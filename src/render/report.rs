//! What the renderer measures about a frame.

use std::time::{Duration, Instant};

use crate::vulkan::{GpuSpan, Work};

/// Where one finished frame's time went.
#[derive(Clone, Debug)]
pub(crate) struct FrameReport {
    pub cpu: Stopwatch,
    /// Empty unless it was timed, on a device with timestamps. A name can occur more than once.
    pub gpu: Vec<GpuSpan>,
    /// When the frame began to be handed to the device.
    pub submitted: Instant,
    /// What each of its submissions held.
    #[cfg_attr(not(test), expect(dead_code, reason = "tests hold it against the watchdog"))]
    pub submissions: Vec<Work>,
    /// The lights that reach into the view, if they were counted.
    pub lights_in_view: Option<u64>,
}

impl FrameReport {
    /// The milliseconds of each pass, with those of one name added up, in the order they first ran.
    pub fn gpu_ms_by_pass(&self) -> Vec<(&str, f64)> {
        sum_by_name(self.gpu.iter().map(|span| (span.name.as_str(), span.duration_ms)))
    }

    /// The same for the host's stages.
    pub fn cpu_ms_by_stage(&self) -> Vec<(&str, f64)> {
        sum_by_name(self.cpu.stages.iter().map(|stage| (stage.name, stage.duration.as_secs_f64() * 1e3)))
    }
}

fn sum_by_name<'a>(spans: impl Iterator<Item = (&'a str, f64)>) -> Vec<(&'a str, f64)> {
    let mut sums: Vec<(&str, f64)> = Vec::new();
    for (name, ms) in spans {
        match sums.iter_mut().find(|(each, _)| *each == name) {
            Some((_, sum)) => *sum += ms,
            None => sums.push((name, ms)),
        }
    }
    sums
}

/// Times the host's stages, one after another.
#[derive(Clone, Debug)]
pub(crate) struct Stopwatch {
    pub stages: Vec<CpuStage>,
    lap_start: Instant,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CpuStage {
    pub name: &'static str,
    pub start: Instant,
    pub duration: Duration,
}

impl Stopwatch {
    /// The stage in which the host does nothing but wait for the device or the window.
    pub const WAITING: &str = "wait for the device";

    pub(super) fn start() -> Self {
        Self { stages: Vec::new(), lap_start: Instant::now() }
    }

    /// Gives the time since the last lap to the stage `name`.
    pub(super) fn lap(&mut self, name: &'static str) {
        let start = std::mem::replace(&mut self.lap_start, Instant::now());
        self.stages.push(CpuStage { name, start, duration: self.lap_start - start });
    }
}

/// Means over the pixels that a surface covers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LightCounts {
    pub covered_pixels: u64,
    /// Turns of the shading loop, overdraw included.
    pub evaluated_per_pixel: f64,
    /// Lights whose fade is above 0.
    pub reaching_per_pixel: f64,
    /// Segments to a light that were traced singly, or that a shaft had to test against a triangle.
    pub rays_per_pixel: f64,
    /// 0 with ray query, which does not tell.
    pub triangle_tests_per_pixel: f64,
    pub lights_in_view: u64,
}
