//! What a device can do beyond the least that Vulkan 1.3 promises. Each has a way to do without.

use ash::{khr, vk};

use crate::vulkan::Instance;

/// The extensions behind [`Abilities::ray_query`].
pub(in crate::vulkan) const RAY_QUERY_EXTENSIONS: [&std::ffi::CStr; 3] =
    [khr::ray_query::NAME, khr::acceleration_structure::NAME, khr::deferred_host_operations::NAME];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Abilities {
    pub anisotropy: bool,
    /// Points of more than one pixel.
    pub large_points: bool,
    /// Indices of 2^24 and more.
    pub large_indices: bool,
    /// Vulkan 1.3 requires them, but RenderDoc hides them where it could not replay them.
    pub buffer_addresses: bool,
    pub float_depth: bool,
    /// Blending into 32-bit floats.
    pub precise_blending: bool,
    /// Filtering them linearly.
    pub precise_filtering: bool,
    pub ray_query: bool,
}

impl Abilities {
    /// `device` has Vulkan 1.3, and `offers` the extensions for which that says so.
    pub(in crate::vulkan) fn of(
        instance: &Instance,
        device: vk::PhysicalDevice,
        offers: impl Fn(&std::ffi::CStr) -> bool,
    ) -> Self {
        let mut features_12 = vk::PhysicalDeviceVulkan12Features::default();
        let mut rays = vk::PhysicalDeviceRayQueryFeaturesKHR::default();
        let mut trees = vk::PhysicalDeviceAccelerationStructureFeaturesKHR::default();
        let mut all = vk::PhysicalDeviceFeatures2::default().push_next(&mut features_12);
        if RAY_QUERY_EXTENSIONS.into_iter().all(offers) {
            all = all.push_next(&mut rays).push_next(&mut trees);
        }
        // SAFETY: a query of a device that this instance listed, with structures that it knows.
        unsafe { instance.raw.get_physical_device_features2(device, &mut all) };
        let features = all.features;
        let allows = |format, usage| {
            // SAFETY: as above.
            let properties = unsafe { instance.raw.get_physical_device_format_properties(device, format) };
            properties.optimal_tiling_features.contains(usage)
        };
        let buffer_addresses = features_12.buffer_device_address == vk::TRUE;
        Self {
            anisotropy: features.sampler_anisotropy == vk::TRUE,
            large_points: features.large_points == vk::TRUE,
            large_indices: features.full_draw_index_uint32 == vk::TRUE,
            buffer_addresses,
            float_depth: allows(vk::Format::D32_SFLOAT, vk::FormatFeatureFlags::DEPTH_STENCIL_ATTACHMENT),
            precise_blending: allows(
                vk::Format::R32G32B32A32_SFLOAT,
                vk::FormatFeatureFlags::COLOR_ATTACHMENT_BLEND,
            ),
            precise_filtering: allows(
                vk::Format::R32G32B32A32_SFLOAT,
                vk::FormatFeatureFlags::SAMPLED_IMAGE_FILTER_LINEAR,
            ),
            ray_query: buffer_addresses
                && rays.ray_query == vk::TRUE
                && trees.acceleration_structure == vk::TRUE,
        }
    }

    /// Only what every device has.
    pub(in crate::vulkan) fn least(self) -> Self {
        Self { buffer_addresses: self.buffer_addresses, ..Self::default() }
    }

    /// Every device has one of the two.
    pub fn depth_format(self) -> vk::Format {
        if self.float_depth { vk::Format::D32_SFLOAT } else { vk::Format::X8_D24_UNORM_PACK32 }
    }
}
