//! A window's surface.

use std::sync::Arc;

use ash::{khr, vk};
use glam::UVec2;
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

use crate::vulkan::error::Context;
use crate::vulkan::{Instance, Result, VulkanError};

pub(crate) struct Surface {
    pub(in crate::vulkan) raw: vk::SurfaceKHR,
    pub(in crate::vulkan) functions: khr::surface::Instance,
    // Kept so that the surface is destroyed before both.
    pub(in crate::vulkan) window: Arc<Window>,
    _instance: Arc<Instance>,
}

impl Surface {
    /// `instance` was made for the window's display.
    pub fn new(instance: Arc<Instance>, window: Arc<Window>) -> Result<Self> {
        let unavailable = |error: raw_window_handle::HandleError| VulkanError::NoSurface(error.to_string());
        let display = window.display_handle().map_err(unavailable)?.as_raw();
        let handle = window.window_handle().map_err(unavailable)?.as_raw();
        // SAFETY: the surface keeps the window, and so its handles, alive.
        let raw =
            unsafe { ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None) }
                .trying_to("create the window's surface")?;
        Ok(Self {
            raw,
            functions: khr::surface::Instance::new(&instance.entry, &instance.raw),
            window,
            _instance: instance,
        })
    }

    pub(in crate::vulkan) fn is_supported_by(&self, device: vk::PhysicalDevice, queue_family: u32) -> bool {
        // SAFETY: the device and the surface are of one instance.
        unsafe { self.functions.get_physical_device_surface_support(device, queue_family, self.raw) }
            .unwrap_or(false)
    }

    pub(in crate::vulkan) fn window_size(&self) -> UVec2 {
        let size = self.window.inner_size();
        UVec2::new(size.width, size.height)
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: a swapchain owns its surface, and is destroyed first.
        unsafe { self.functions.destroy_surface(self.raw, None) }
    }
}
