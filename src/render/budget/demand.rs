//! What the device counted in earlier frames.

use crate::render::shaders::FrameCounters;

/// Of the most demanding band, for all its batches together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(in crate::render) struct Demand {
    pub(super) list_entries: u32,
    pub(super) lightcut_entries: u32,
    pub(super) lightcut_entries_used: u32,
    pub(super) longest_cluster: u32,
    /// Of shading the lists and lightcuts. Only a device with a watchdog counts it.
    pub(super) cluster_work: f64,
    pub(super) transparent_lights: u32,
    /// For each `Queue`.
    pub(super) queued: [f64; 4],
    /// With fewer, a software device truncated the loops of these lights' rays.
    pub(super) least_batches: Option<(super::LightLoad, u32)>,
    /// With fewer, one of their single rays did not get to its end.
    pub(super) least_ray_passes: Option<(super::LightLoad, u32)>,
}

impl Demand {
    /// `work_unit` is what 1 stands for in the counters' work.
    pub(super) fn of_band(counted: &FrameCounters, shares: u32, work_unit: f64) -> Self {
        Self {
            list_entries: counted.entries_wanted,
            lightcut_entries: counted.lightcut_entries_wanted,
            lightcut_entries_used: counted.lightcut_entries_used,
            longest_cluster: counted.longest_cluster,
            cluster_work: work_unit
                * (u64::from(counted.work_carries) << 32 | u64::from(counted.work)) as f64,
            transparent_lights: counted.most_transparent_lights,
            queued: counted.most_queued.map(|most| f64::from(most) * f64::from(shares)),
            least_batches: None,
            least_ray_passes: None,
        }
    }

    pub(super) fn max(self, other: Self) -> Self {
        Self {
            list_entries: self.list_entries.max(other.list_entries),
            lightcut_entries: self.lightcut_entries.max(other.lightcut_entries),
            lightcut_entries_used: self.lightcut_entries_used.max(other.lightcut_entries_used),
            longest_cluster: self.longest_cluster.max(other.longest_cluster),
            cluster_work: self.cluster_work.max(other.cluster_work),
            transparent_lights: self.transparent_lights.max(other.transparent_lights),
            queued: std::array::from_fn(|queue| self.queued[queue].max(other.queued[queue])),
            least_batches: self.least_batches.or(other.least_batches),
            least_ray_passes: self.least_ray_passes.or(other.least_ray_passes),
        }
    }
}
