//! What the renderer measures about a frame.

use std::time::{Duration, Instant};

use crate::vulkan::{GpuSpan, Work};

/// Where one frame's time went, from [`Renderer::measure`](super::Renderer::measure).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FrameTimings {
    /// From the call until the device had finished.
    pub total: Duration,
    /// What the host did, in order. They add up to `total`.
    pub stages: Vec<Timing>,
    /// What the device did, in order. Empty on a device with no timestamps.
    pub passes: Vec<Timing>,
}

/// How long one stage or pass took, all its runs together.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timing {
    /// For people to read: names may change between releases.
    pub name: String,
    /// How long it took.
    pub duration: Duration,
}

/// Where one finished frame's time went.
#[derive(Clone, Debug)]
pub(crate) struct FrameReport {
    pub cpu: Stopwatch,
    /// Empty unless it was timed, on a device with timestamps. A name can occur more than once.
    pub gpu: Vec<GpuSpan>,
    /// When the frame began to be handed to the device.
    pub submitted: Instant,
    /// What each of its submissions held.
    pub submissions: Vec<Work>,
    /// The lights that reach into the view, if they were counted.
    pub lights_in_view: Option<u64>,
    /// The instances that occlusion culling left out, in each band; true if the lights in view were counted.
    pub occluded_instances: u64,
    /// How often it drew all the opaque surfaces, for one sample of the picture.
    pub geometry_passes: u32,
    /// How often its budget overflowed, so that it was thrown away and drawn again.
    pub discarded: u32,
}

impl FrameReport {
    /// This sample of a picture, with those `before` it. Its host's stages already follow theirs.
    pub(super) fn after(mut self, mut before: Self) -> Self {
        let later_ms = (self.submitted - before.submitted).as_secs_f64() * 1e3;
        self.gpu.iter_mut().for_each(|span| span.start_ms += later_ms);
        before.gpu.append(&mut self.gpu);
        before.submissions.append(&mut self.submissions);
        let geometry_passes = before.geometry_passes.max(self.geometry_passes);
        Self { cpu: self.cpu, geometry_passes, discarded: before.discarded + self.discarded, ..before }
    }

    pub fn timings(&self) -> FrameTimings {
        let [stages, passes] = [self.cpu_ms_by_stage(), self.gpu_ms_by_pass()].map(|spans| {
            let duration = |ms: f64| Duration::try_from_secs_f64(ms / 1e3).unwrap_or_default();
            Vec::from_iter(
                spans.into_iter().map(|(name, ms)| Timing { name: name.into(), duration: duration(ms) }),
            )
        });
        FrameTimings { total: stages.iter().map(|stage| stage.duration).sum(), stages, passes }
    }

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

/// The work of one frame, from [`Renderer::count_lights`](super::Renderer::count_lights). The figures per pixel
/// are means over the covered ones.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LightCounts {
    /// Pixels that show a surface.
    pub covered_pixels: u64,
    /// Turns of the shading loop, overdraw included.
    pub evaluated_per_pixel: f64,
    /// Lights whose fade is above 0.
    pub reaching_per_pixel: f64,
    /// Shadow rays that were traced singly, or had to be tested against a triangle.
    pub rays_per_pixel: f64,
    /// Tests of a shadow ray against a triangle. 0 with ray query, which does not tell.
    pub triangle_tests_per_pixel: f64,
    /// The instances of meshes that were found hidden behind nearer ones, and not drawn. In a picture so large that it
    /// is drawn in bands, one counts for each band that it is hidden in.
    pub occluded_instances: u64,
    /// Lights whose range reaches into the view, and all that have no range.
    pub lights_in_view: u64,
}
