//! What recent frames cost.

use std::collections::VecDeque;

use crate::render::FrameReport;

#[derive(Debug, Default)]
pub struct Figures {
    /// Oldest first.
    pub frame_ms: VecDeque<f32>,
    /// Smoothed over the last few frames, so that they can be read while they change. The costliest comes first.
    pub cpu_ms: Vec<(String, f32)>,
    pub gpu_ms: Vec<(String, f32)>,
    pub lights_in_view: Option<u64>,
    pub device_name: String,
    pub has_ray_query: bool,
    pub device_bytes: u64,
    /// `None` if the picture has one sample.
    pub samples: Option<SampleProgress>,
}

#[derive(Clone, Copy, Debug)]
pub struct SampleProgress {
    pub done: u32,
    pub all: u32,
}

impl Figures {
    pub const FRAMES: usize = 120;

    pub fn record(&mut self, report: &FrameReport) {
        let (cpu, gpu) = (report.cpu_ms_by_stage(), report.gpu_ms_by_pass());
        let sum = |spans: &[(&str, f64)]| spans.iter().map(|(_, ms)| *ms as f32).sum::<f32>();
        // The host and the device work side by side, so the slower one sets the pace.
        let frame_ms = sum(&cpu).max(sum(&gpu));
        // Frames that were drawn before the passes were timed would pass for quick ones.
        if self.gpu_ms.is_empty() && !gpu.is_empty() {
            self.frame_ms.clear();
        }
        self.frame_ms.push_back(frame_ms);
        self.frame_ms.drain(..self.frame_ms.len().saturating_sub(Self::FRAMES));
        let weight = (frame_ms / 200.0).clamp(0.1, 1.0);
        self.cpu_ms = smoothed(&self.cpu_ms, &cpu, weight);
        self.gpu_ms = smoothed(&self.gpu_ms, &gpu, weight);
        self.lights_in_view = report.lights_in_view;
    }

    /// The median of the last few frames.
    pub fn typical_ms(&self) -> Option<f32> {
        let mut recent: Vec<_> = self.frame_ms.iter().rev().take(9).copied().collect();
        recent.sort_by(f32::total_cmp);
        recent.get(recent.len().saturating_sub(1) / 2).copied()
    }
}

/// A time that has more than halved is taken at once: the old one was a stall, such as a new pipeline.
fn smoothed(before: &[(String, f32)], now: &[(&str, f64)], weight: f32) -> Vec<(String, f32)> {
    let smooth = |&(name, ms): &(&str, f64)| {
        let ms = ms as f32;
        let old =
            before.iter().find(|(each, old)| each == name && *old < 2.0 * ms).map_or(ms, |(_, old)| *old);
        (name.to_owned(), old + (ms - old) * weight)
    };
    let mut spans: Vec<_> = now.iter().map(smooth).collect();
    spans.sort_by(|a, b| b.1.total_cmp(&a.1));
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_smoothed_and_sorted_but_stalls_and_dropped_passes_are_forgotten() {
        let before = [("steady".into(), 10.0), ("stalled".into(), 900.0), ("gone".into(), 1.0)];
        let after = smoothed(&before, &[("stalled", 2.0), ("steady", 14.0)], 0.25);
        assert_eq!(after, [("steady".into(), 11.0), ("stalled".into(), 2.0)]);
    }
}
