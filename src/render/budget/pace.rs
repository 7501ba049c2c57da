//! How much work a submission may hold. A GPU's watchdog resets it after about two seconds, so this aims at a quarter of
//! one. It starts from a weak GPU's speed, and follows the times that are measured.

use crate::vulkan::{Device, Simulation, Work};

const AIMED_SECONDS: f64 = 0.25;
/// As factors of where it starts.
const MOST_GROWTH: u64 = 16;
const MOST_SHRINKAGE: u64 = 64;
/// Timestamps drain the device around each pass, so only some frames are measured.
const FRAMES_BETWEEN_MEASUREMENTS: u64 = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct Pace {
    pub per_submission: Work,
    /// The least and the most. `None` if it stays as it is.
    limits: Option<(Work, Work)>,
    /// In place of what is measured.
    simulated_speed: Option<f64>,
    frames: u64,
}

impl Pace {
    /// `losses` is how many devices were lost before this one.
    pub fn of(device: &Device, losses: u32) -> Self {
        let Simulation { gpu, small_budgets, .. } = device.simulation();
        let fixed = |per_submission| Self { per_submission, limits: None, simulated_speed: None, frames: 0 };
        match (device.is_gpu(), small_budgets) {
            (false, _) => fixed(Work::UNLIMITED),
            (true, true) => fixed(Work(1 << 21)),
            (true, false) => Self {
                simulated_speed: gpu.then_some(Simulation::GPU_WORK_PER_SECOND),
                ..Self::on_a_gpu(losses)
            },
        }
    }

    /// Each loss leaves a quarter, which is then also the most.
    pub(super) fn on_a_gpu(losses: u32) -> Self {
        let least = Work(Work::ON_A_GPU.0 / MOST_SHRINKAGE);
        let start = Work(Work::ON_A_GPU.0 / 4_u64.saturating_pow(losses)).max(least);
        let most = if losses == 0 { Work(start.0 * MOST_GROWTH) } else { start };
        Self { per_submission: start, limits: Some((least, most)), simulated_speed: None, frames: 0 }
    }

    /// Call it once for each frame.
    pub fn wants_times(&mut self) -> bool {
        self.frames += 1;
        self.limits.is_some() && (self.frames <= 4 || self.frames.is_multiple_of(FRAMES_BETWEEN_MEASUREMENTS))
    }

    /// So many lit `passes` did `work` in `seconds`.
    pub fn learn(&mut self, work: f64, seconds: f64, passes: u32) {
        let Some((least, most)) = self.limits.filter(|_| seconds > 0.0) else { return };
        let affordable = Work((AIMED_SECONDS * self.simulated_speed.unwrap_or(work / seconds)) as u64);
        // Triangles and fixed costs make a light frame look slow, so only a heavy one can lower the limit.
        let is_heavy = work / f64::from(passes) > self.per_submission.0 as f64 / 8.0;
        if is_heavy || affordable > self.per_submission {
            self.per_submission = affordable.clamp(least, most);
        }
    }
}
