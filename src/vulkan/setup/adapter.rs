//! The physical devices of the machine, and the choice among them.

use std::ffi::CStr;
use std::fmt;

use ash::{khr, vk};

use crate::vulkan::error::Context;
use crate::vulkan::{Abilities, Instance, Result, Surface, VulkanError};

/// One Vulkan device of this machine.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DeviceInfo {
    /// Its place in the machine's list.
    pub index: usize,
    /// What its maker calls it.
    pub name: String,
    /// What kind of hardware it is.
    pub kind: DeviceKind,
    /// The driver's name and version.
    pub driver: String,
    /// The version of Vulkan that it offers.
    pub vulkan: String,
    /// Why Glowworm cannot use it, if it cannot.
    pub unsuitable: Option<String>,
}

/// What kind of hardware a device is, from most to least preferred.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DeviceKind {
    /// A graphics card.
    Discrete,
    /// A GPU that shares the processor's memory.
    Integrated,
    /// A GPU seen from a virtual machine, or one that does not say what it is.
    Other,
    /// A driver that runs on the processor.
    Software,
}

impl fmt::Display for DeviceKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Discrete => "discrete",
            Self::Integrated => "integrated",
            Self::Other => "other",
            Self::Software => "software",
        })
    }
}

/// A physical device, with what is needed to open it.
pub(in crate::vulkan) struct Adapter {
    pub raw: vk::PhysicalDevice,
    pub info: DeviceInfo,
    pub limits: vk::PhysicalDeviceLimits,
    /// The most bytes in one buffer or one allocation.
    pub largest_resource: u64,
    pub queue_family: u32,
    pub timestamp_bits: u32,
    pub abilities: Abilities,
    /// Differs where drivers cannot share a pipeline cache.
    pub cache_key: String,
    pub is_portability_subset: bool,
}

impl Instance {
    pub fn devices(&self) -> Result<Vec<DeviceInfo>> {
        Ok(self.adapters(None)?.into_iter().map(|adapter| adapter.info).collect())
    }

    /// The best device, or the one whose index or part of whose name is `wanted`.
    pub(in crate::vulkan) fn choose_adapter(
        &self,
        wanted: Option<&str>,
        surface: Option<&Surface>,
    ) -> Result<Adapter> {
        let mut adapters = self.adapters(surface)?;
        let infos: Vec<_> = adapters.iter().map(|adapter| adapter.info.clone()).collect();
        Ok(adapters.swap_remove(choose_device(&infos, wanted)?))
    }

    fn adapters(&self, surface: Option<&Surface>) -> Result<Vec<Adapter>> {
        // SAFETY: the instance is alive.
        let devices = match unsafe { self.raw.enumerate_physical_devices() } {
            // How the loader says that no driver found its hardware.
            Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
            other => other.trying_to("list the devices")?,
        };
        Ok(devices.into_iter().enumerate().map(|(index, raw)| self.examine(index, raw, surface)).collect())
    }

    /// RenderDoc reports 1.2 for a 1.3 driver that cannot replay buffer addresses, which most scenes do without.
    fn has_vulkan_1_3(&self, raw: vk::PhysicalDevice, reported: u32) -> bool {
        if !(vk::API_VERSION_1_2..vk::API_VERSION_1_3).contains(&reported)
            || !crate::vulkan::RenderDoc::is_loaded()
        {
            return reported >= vk::API_VERSION_1_3;
        }
        let mut features_13 = vk::PhysicalDeviceVulkan13Features::default();
        let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut features_13);
        // SAFETY: a query of a device that this instance listed. An older driver skips the structure.
        unsafe { self.raw.get_physical_device_features2(raw, &mut features) };
        features_13.dynamic_rendering == vk::TRUE && features_13.synchronization2 == vk::TRUE
    }

    fn examine(&self, index: usize, raw: vk::PhysicalDevice, surface: Option<&Surface>) -> Adapter {
        // SAFETY: queries of a device that this instance listed.
        let (properties, families, extensions) = unsafe {
            (
                self.raw.get_physical_device_properties(raw),
                self.raw.get_physical_device_queue_family_properties(raw),
                self.raw.enumerate_device_extension_properties(raw).unwrap_or_default(),
            )
        };
        let offers = |name: &CStr| extensions.iter().any(|each| each.extension_name_as_c_str() == Ok(name));
        let family = (0..).zip(&families).find(|&(index, family)| {
            family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE)
                && surface
                    .is_none_or(|surface| offers(khr::swapchain::NAME) && surface.is_supported_by(raw, index))
        });
        let has_vulkan_1_3 = self.has_vulkan_1_3(raw, properties.api_version);
        let needs = [
            (has_vulkan_1_3, "its driver is older than Vulkan 1.3"),
            (
                family.is_some(),
                if surface.is_some() { "it cannot draw to this window" } else { "it cannot draw" },
            ),
        ];
        let version = properties.api_version;
        let info = DeviceInfo {
            index,
            name: text(properties.device_name_as_c_str().ok()),
            kind: match properties.device_type {
                vk::PhysicalDeviceType::DISCRETE_GPU => DeviceKind::Discrete,
                vk::PhysicalDeviceType::INTEGRATED_GPU => DeviceKind::Integrated,
                vk::PhysicalDeviceType::CPU => DeviceKind::Software,
                _ => DeviceKind::Other,
            },
            driver: if version >= vk::API_VERSION_1_2 { self.driver(raw) } else { "unknown".into() },
            vulkan: [vk::api_version_major, vk::api_version_minor, vk::api_version_patch]
                .map(|part| part(version).to_string())
                .join("."),
            unsuitable: needs.into_iter().find(|(met, _)| !met).map(|(_, reason)| reason.into()),
        };
        Adapter {
            raw,
            info,
            limits: properties.limits,
            largest_resource: if has_vulkan_1_3 { self.largest_resource(raw) } else { 0 },
            queue_family: family.map_or(0, |(index, _)| index),
            timestamp_bits: family.map_or(0, |(_, family)| family.timestamp_valid_bits),
            abilities: if has_vulkan_1_3 { Abilities::of(self, raw, offers) } else { Abilities::default() },
            cache_key: format!(
                "{:04x}-{:04x}-{:032x}",
                properties.vendor_id,
                properties.device_id,
                u128::from_be_bytes(properties.pipeline_cache_uuid)
            ),
            is_portability_subset: offers(khr::portability_subset::NAME),
        }
    }

    fn largest_resource(&self, device: vk::PhysicalDevice) -> u64 {
        let mut memory = vk::PhysicalDeviceMaintenance3Properties::default();
        let mut buffers = vk::PhysicalDeviceMaintenance4Properties::default();
        let mut properties =
            vk::PhysicalDeviceProperties2::default().push_next(&mut memory).push_next(&mut buffers);
        // SAFETY: the caller has seen that the device has Vulkan 1.3, and so knows these structures.
        unsafe { self.raw.get_physical_device_properties2(device, &mut properties) };
        // Every device allows 1 GiB, even where a tool in between leaves a figure out.
        memory.max_memory_allocation_size.min(buffers.max_buffer_size).max(1 << 30)
    }

    fn driver(&self, device: vk::PhysicalDevice) -> String {
        let mut driver = vk::PhysicalDeviceDriverProperties::default();
        let mut properties = vk::PhysicalDeviceProperties2::default().push_next(&mut driver);
        // SAFETY: the caller has seen that the device has Vulkan 1.2, and so knows this structure.
        unsafe { self.raw.get_physical_device_properties2(device, &mut properties) };
        format!("{} {}", text(driver.driver_name_as_c_str().ok()), text(driver.driver_info_as_c_str().ok()))
    }
}

fn text(name: Option<&CStr>) -> String {
    name.unwrap_or_default().to_string_lossy().into_owned()
}

/// The index of the best usable device among those that match `wanted`.
pub(crate) fn choose_device(devices: &[DeviceInfo], wanted: Option<&str>) -> Result<usize> {
    // A number that is no index may still be part of a name, as in `--device 4090`.
    let index = wanted.and_then(|wanted| wanted.parse::<usize>().ok()).filter(|&i| i < devices.len().max(10));
    let matches = |device: &&DeviceInfo| match (index, wanted) {
        (Some(index), _) => device.index == index,
        (None, Some(part)) => device.name.to_lowercase().contains(&part.to_lowercase()),
        (None, None) => true,
    };
    let usable = devices.iter().filter(matches).filter(|device| device.unsuitable.is_none());
    if let Some(best) = usable.min_by_key(|device| device.kind) {
        return Ok(best.index);
    }
    let reason = |device: &DeviceInfo| {
        Some(format!("{} cannot be used, as {}", device.name, device.unsuitable.as_ref()?))
    };
    let reasons = devices.iter().filter(matches).filter_map(reason).collect::<Vec<_>>().join(", and ");
    Err(match wanted {
        _ if devices.is_empty() => VulkanError::NoDevice("no driver found a device".into()),
        None => VulkanError::NoDevice(reasons),
        Some(wanted) if reasons.is_empty() => {
            VulkanError::WrongDevice(format!("no device matches \"{wanted}\""))
        }
        Some(_) => VulkanError::WrongDevice(reasons),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn machine() -> Vec<DeviceInfo> {
        let devices = [
            ("llvmpipe (LLVM 15.0.7)", DeviceKind::Software, None),
            ("Old Card", DeviceKind::Discrete, Some("it is old")),
            ("Radeon 780M", DeviceKind::Integrated, None),
        ];
        let info = |(index, (name, kind, unsuitable)): (usize, (&str, _, Option<&str>))| DeviceInfo {
            index,
            name: name.into(),
            kind,
            driver: String::new(),
            vulkan: String::new(),
            unsuitable: unsuitable.map(Into::into),
        };
        devices.into_iter().enumerate().map(info).collect()
    }

    #[test]
    fn the_best_usable_device_wins_unless_one_is_named() {
        let chosen =
            [None, Some("0"), Some("LLVM"), Some("780")].map(|wanted| choose_device(&machine(), wanted).ok());
        assert_eq!(chosen, [Some(2), Some(0), Some(0), Some(2)]);
    }

    #[test]
    fn a_refusal_gives_the_reason() {
        let message =
            |devices: &[DeviceInfo], wanted| choose_device(devices, wanted).unwrap_err().to_string();
        assert!(message(&machine(), Some("old")).contains("Old Card cannot be used, as it is old"));
        assert!(message(&machine(), Some("7")).contains("no device matches \"7\""));
        assert!(message(&[], None).contains("no driver found a device; install"));
    }
}
