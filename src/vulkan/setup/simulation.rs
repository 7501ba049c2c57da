//! Ways to take, on a software device, the paths that only other devices need.

use ash::vk;

/// What a device pretends to be. `GLOWWORM_PRETEND` sets it for a whole process, as a list with commas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Simulation {
    /// `gpu`: it is a modest GPU, with a watchdog, teams of threads, and ray query if the driver has it.
    pub gpu: bool,
    /// `minimum`: it has the least limits and formats that Vulkan 1.3 allows.
    pub minimum: bool,
    /// `small-budgets`: submissions, bands, lists and staging get so little room that small scenes overflow it.
    pub small_budgets: bool,
    /// `no-bvh-memory`: it runs out of memory for the BVHs of ray query.
    pub no_memory_for_bvhs: bool,
    /// `device-loss=N`: it is lost at its Nth frame.
    pub lost_at_frame: Option<u64>,
}

impl Simulation {
    /// Those of a modest GPU: 4 GiB, and 2 TFLOPS at about 60 operations for each evaluation of a light.
    pub const GPU_MEMORY: u64 = 4 << 30;
    pub const GPU_WORK_PER_SECOND: f64 = 3e10;

    pub(in crate::vulkan) fn with_environment(self) -> Result<Self, String> {
        self.with(&std::env::var("GLOWWORM_PRETEND").unwrap_or_default())
    }

    fn with(mut self, list: &str) -> Result<Self, String> {
        for word in list.split(',').map(str::trim).filter(|word| !word.is_empty()) {
            match (word, word.strip_prefix("device-loss=").and_then(|frame| frame.parse().ok())) {
                ("gpu", _) => self.gpu = true,
                ("minimum", _) => self.minimum = true,
                ("small-budgets", _) => self.small_budgets = true,
                ("no-bvh-memory", _) => self.no_memory_for_bvhs = true,
                (_, Some(frame)) => self.lost_at_frame = Some(frame),
                _ => {
                    return Err(format!(
                        "\"{word}\" is not gpu, minimum, small-budgets, no-bvh-memory or device-loss=N"
                    ));
                }
            }
        }
        Ok(self)
    }
}

/// The specification's required limits, for those that the renderer looks at.
pub(in crate::vulkan) fn least_limits(limits: vk::PhysicalDeviceLimits) -> vk::PhysicalDeviceLimits {
    vk::PhysicalDeviceLimits {
        max_image_dimension2_d: 4096,
        max_framebuffer_width: 4096,
        max_framebuffer_height: 4096,
        max_texel_buffer_elements: 1 << 16,
        max_draw_indexed_index_value: (1 << 24) - 1,
        max_compute_work_group_count: [65_535; 3],
        ..limits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_read_and_a_slip_is_named() {
        let read = Simulation::default().with("gpu, device-loss=7");
        assert_eq!(read, Ok(Simulation { gpu: true, lost_at_frame: Some(7), ..Simulation::default() }));
        assert!(Simulation::default().with("gpus").unwrap_err().contains("\"gpus\""));
    }
}
