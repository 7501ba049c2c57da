//! What a frame has to know of the device that will draw it.

use ash::vk::Format;

use crate::graph::LARGEST_BINDING;
use crate::render::shaders::{PausedRay, Penumbra};
use crate::vulkan::{Device, DeviceKind, Work};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct DeviceProfile {
    /// It wants many threads with little work each, and has a watchdog.
    pub is_gpu: bool,
    /// Lavapipe ends a shader's loops after 65,535 turns in all.
    pub truncates_loops: bool,
    pub uses_ray_query: bool,
    /// The user has asked for it, so it is used even where shaders would be faster.
    pub insists_on_ray_query: bool,
    pub per_submission: Work,
    pub most_texels: u64,
    /// The side of a 2D image, in pixels.
    pub largest_image: u32,
    /// What its rasteriser snaps vertices to, in pixels.
    pub vertex_grid: f32,
    /// In pixels.
    pub largest_point: f32,
    pub depth_format: Format,
    /// The most precise one that it can blend into.
    pub precise_format: Format,
    /// Whether it can both blend and filter 32-bit floats.
    pub has_wide_light: bool,
    pub capacity: Capacity,
}

/// The most that one band of a frame may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::render) struct Capacity {
    pub samples: u32,
    /// In a window each band would cost every frame its geometry again, so there a band takes what memory allows.
    pub window_samples: u32,
    pub list_entries: u32,
    pub lightcut_entries: u32,
    pub pairs: u32,
    pub rays: u32,
    /// Of the textures that hits read, and again of the lights' profiles and slides. This one is for the whole frame.
    pub atlas_texels: u32,
}

impl Capacity {
    /// A band is 1080p with MSAA, or 4K without.
    const USUAL: Self = Self {
        samples: 1 << 23,
        window_samples: 1 << 23,
        list_entries: (LARGEST_BINDING / 8) as u32,
        lightcut_entries: (LARGEST_BINDING / 4) as u32,
        pairs: (LARGEST_BINDING / size_of::<Penumbra>() as u64) as u32,
        rays: (LARGEST_BINDING / size_of::<PausedRay>() as u64) as u32,
        // Half of the largest allocation that every device allows.
        atlas_texels: 1 << 27,
    };
    const SMALL: Self = Self {
        samples: 1 << 12,
        window_samples: 1 << 12,
        pairs: 1 << 12,
        rays: 1 << 15,
        atlas_texels: 1 << 16,
        ..Self::USUAL
    };
    /// Keeps the finest clusters and the shadow packets within one storage binding. It is a little more than 4K.
    pub const PIXELS: u32 = 8_300_000;

    fn of(device: &Device) -> Self {
        // A sample takes about 40 bytes, and a frame may have a third of the memory.
        let affordable = if device.is_gpu() { device.memory_size() / 128 } else { 0 };
        let window_samples = affordable.clamp(Self::USUAL.samples.into(), 4 * u64::from(Self::PIXELS));
        // An eighth of the memory, at 4 bytes each.
        let atlas_texels = (device.memory_size() / 32).min(Self::USUAL.atlas_texels.into()) as u32;
        Self { window_samples: window_samples as u32, atlas_texels, ..Self::USUAL }
    }
}

impl DeviceProfile {
    /// A GPU with no ray query.
    pub const TYPICAL: Self = Self {
        is_gpu: true,
        truncates_loops: false,
        uses_ray_query: false,
        insists_on_ray_query: false,
        per_submission: Work::ON_A_GPU,
        most_texels: 1 << 27,
        largest_image: 1 << 14,
        vertex_grid: 1.0 / 256.0,
        largest_point: 64.0,
        depth_format: Format::D32_SFLOAT,
        precise_format: Format::R32G32B32A32_SFLOAT,
        has_wide_light: true,
        capacity: Capacity::USUAL,
    };

    pub fn snaps_coarsely(&self) -> bool {
        self.vertex_grid > Self::TYPICAL.vertex_grid
    }

    pub fn of(device: &Device, uses_ray_query: bool) -> Self {
        let abilities = device.abilities();
        Self {
            is_gpu: device.is_gpu(),
            truncates_loops: device.info().kind == DeviceKind::Software,
            uses_ray_query,
            insists_on_ray_query: false,
            per_submission: device.per_submission(),
            most_texels: match device.limits().max_per_stage_descriptor_sampled_images {
                // A material's maps then leave no capacity for texel buffers.
                ..32 => 0,
                _ => device.limits().max_texel_buffer_elements.into(),
            },
            largest_image: device.limits().max_image_dimension2_d,
            vertex_grid: 0.5_f32.powi(device.limits().sub_pixel_precision_bits.min(8) as i32),
            largest_point: if abilities.large_points {
                device.limits().point_size_range[1].max(1.0)
            } else {
                1.0
            },
            depth_format: abilities.depth_format(),
            precise_format: match abilities.precise_blending {
                true => Format::R32G32B32A32_SFLOAT,
                false => Format::R16G16B16A16_SFLOAT,
            },
            has_wide_light: abilities.precise_blending && abilities.precise_filtering,
            capacity: if device.simulation().small_budgets { Capacity::SMALL } else { Capacity::of(device) },
        }
    }
}
