//! A window's swapchain.

use std::sync::Arc;

use ash::{khr, vk};
use glam::UVec2;

use super::image::create_view;
use crate::vulkan::error::Context;
use crate::vulkan::setup::device::Owned;
use crate::vulkan::{Device, FRAMES_IN_FLIGHT, ImageDesc, ImageRef, Result, Surface, VulkanError};

pub(crate) struct Swapchain {
    device: Arc<Device>,
    functions: khr::swapchain::Device,
    raw: vk::SwapchainKHR,
    images: Vec<Presentable>,
    /// One more than can be in flight, because an image is acquired before its frame waits for a slot.
    acquired: Vec<Owned<vk::Semaphore>>,
    /// The window's size when the images were made; `None` once they no longer suit it.
    made_for: Option<UVec2>,
    surface: Surface,
}

struct Presentable {
    image: ImageRef,
    _view: Owned<vk::ImageView>,
    /// Belongs to the image, not to a frame in flight: only acquiring the image again shows that
    /// presenting has finished with it.
    drawn: Owned<vk::Semaphore>,
}

/// An acquired image. Submit at least one frame with it, then present it.
pub(crate) struct SwapchainImage {
    pub image: ImageRef,
    index: u32,
    ready: vk::Semaphore,
    drawn: vk::Semaphore,
}

impl SwapchainImage {
    /// The semaphores that a frame waits for and signals. A second frame waits for the first.
    pub(in crate::vulkan) fn hand_over(&mut self) -> (vk::Semaphore, vk::Semaphore) {
        (std::mem::replace(&mut self.ready, self.drawn), self.drawn)
    }
}

impl Swapchain {
    /// Its images are made when the first is asked for.
    pub fn new(device: Arc<Device>, surface: Surface) -> Result<Self> {
        let acquired =
            (0..=FRAMES_IN_FLIGHT).map(|i| semaphore(&device, &format!("window image acquired {i}")));
        Ok(Self {
            acquired: acquired.collect::<Result<_>>()?,
            functions: khr::swapchain::Device::new(&device.instance.raw, &device.raw),
            raw: vk::SwapchainKHR::null(),
            images: Vec::new(),
            made_for: None,
            surface,
            device,
        })
    }

    /// The next image, at the window's present size. `None` while the window is minimised, or is
    /// changing faster than images can be made for it.
    pub fn acquire(&mut self) -> Result<Option<SwapchainImage>> {
        for _attempt in 0..2 {
            if self.made_for != Some(self.surface.window_size()) {
                self.rebuild()?;
            }
            if self.made_for.is_none() {
                break;
            }
            let ready = self.acquired[0].raw;
            // SAFETY: the last frame that waited for this semaphore has finished; see `acquired`.
            match unsafe { self.functions.acquire_next_image(self.raw, u64::MAX, ready, vk::Fence::null()) } {
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => self.made_for = None,
                outcome => {
                    // A suboptimal image is still acquired and has to be used; presenting it reports the same.
                    let (index, _suboptimal) = outcome.trying_to("acquire a window image")?;
                    self.acquired.rotate_left(1);
                    let Presentable { image, drawn, .. } = &self.images[index as usize];
                    return Ok(Some(SwapchainImage { image: *image, index, ready, drawn: drawn.raw }));
                }
            }
        }
        Ok(None)
    }

    /// Returns false if the window changed meanwhile, so that another frame is needed to fill it.
    pub fn present(&mut self, image: SwapchainImage) -> Result<bool> {
        let (wait, swapchains, indices) = ([image.ready], [self.raw], [image.index]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&wait)
            .swapchains(&swapchains)
            .image_indices(&indices);
        self.surface.window.pre_present_notify();
        // SAFETY: the lock gives sole use of the queue, and the frame left the image in the present layout.
        let outcome = unsafe { self.functions.queue_present(*self.device.queue(), &info) };
        let is_out_of_date = outcome == Err(vk::Result::ERROR_OUT_OF_DATE_KHR);
        if is_out_of_date || outcome.trying_to("present a frame")? {
            self.made_for = None;
        }
        Ok(!is_out_of_date)
    }

    fn rebuild(&mut self) -> Result<()> {
        self.made_for = None;
        let window_size = self.surface.window_size();
        let (surface, adapter) = (&self.surface, self.device.adapter.raw);
        // SAFETY: the device was chosen for this surface.
        let (capabilities, formats) = unsafe {
            (
                surface
                    .functions
                    .get_physical_device_surface_capabilities(adapter, surface.raw)
                    .trying_to("examine the window")?,
                surface
                    .functions
                    .get_physical_device_surface_formats(adapter, surface.raw)
                    .trying_to("examine the window")?,
            )
        };
        let Some(size) = image_size(&capabilities, window_size) else { return Ok(()) };
        let desc = ImageDesc::new(size, choose_format(&formats)?);
        let info = swapchain_info(&capabilities, desc).surface(surface.raw).old_swapchain(self.raw);

        self.device.wait_idle()?;
        // SAFETY: the description is within the capabilities that were just read.
        let created = unsafe { self.functions.create_swapchain(&info, None) };
        // The old one is retired even if no new one could be made.
        self.destroy();
        if created == Err(vk::Result::ERROR_OUT_OF_DATE_KHR) {
            return Ok(());
        }
        self.raw = created.trying_to("create the swapchain")?;
        self.device.name(self.raw, "swapchain");
        // SAFETY: the swapchain is alive.
        let images =
            unsafe { self.functions.get_swapchain_images(self.raw) }.trying_to("list the window's images")?;
        for (index, image) in images.into_iter().enumerate() {
            let name = format!("window image {index}");
            self.device.name(image, &name);
            let view = create_view(&self.device, &name, image, desc, 0)?;
            let drawn = semaphore(&self.device, &format!("{name} drawn"))?;
            self.images.push(Presentable {
                image: ImageRef { image, view: view.raw, desc, first_level: 0 },
                _view: view,
                drawn,
            });
        }
        self.made_for = Some(window_size);
        Ok(())
    }

    /// The queue must be idle.
    fn destroy(&mut self) {
        self.images.clear();
        // SAFETY: both callers have waited for the queue, and no frame is recorded while they run. So
        // the views can go now, before the images that they show.
        unsafe {
            self.device.frame_finished(crate::vulkan::FrameNumber::LAST);
            self.functions.destroy_swapchain(std::mem::take(&mut self.raw), None);
        }
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // Waiting fails only on a lost device, whose work counts as finished.
        let _ = self.device.wait_idle();
        self.destroy();
    }
}

fn semaphore(device: &Arc<Device>, name: &str) -> Result<Owned<vk::Semaphore>> {
    // SAFETY: the description is complete.
    device.own(name, unsafe { device.raw.create_semaphore(&Default::default(), None) })
}

/// `None` for a minimised window.
fn image_size(capabilities: &vk::SurfaceCapabilitiesKHR, window_size: UVec2) -> Option<UVec2> {
    let size = |extent: vk::Extent2D| UVec2::new(extent.width, extent.height);
    let size = match size(capabilities.current_extent) {
        // Wayland leaves the choice to the swapchain.
        UVec2::MAX => {
            window_size.max(size(capabilities.min_image_extent)).min(size(capabilities.max_image_extent))
        }
        current => current,
    };
    (size.min(window_size).min_element() > 0).then_some(size)
}

/// The shaders encode sRGB themselves, or not, as the scene says; so the format must not.
fn choose_format(offered: &[vk::SurfaceFormatKHR]) -> Result<vk::Format> {
    use vk::Format as F;
    let color_space = vk::ColorSpaceKHR::SRGB_NONLINEAR;
    [
        F::B8G8R8A8_UNORM,
        F::R8G8B8A8_UNORM,
        F::A8B8G8R8_UNORM_PACK32,
        F::A2B10G10R10_UNORM_PACK32,
        F::A2R10G10B10_UNORM_PACK32,
    ]
    .into_iter()
    .find(|&format| offered.contains(&vk::SurfaceFormatKHR { format, color_space }))
    .ok_or_else(|| VulkanError::NoSurface("it offers no 8-bit or 10-bit UNORM format".into()))
}

fn swapchain_info(
    capabilities: &vk::SurfaceCapabilitiesKHR,
    desc: ImageDesc,
) -> vk::SwapchainCreateInfoKHR<'static> {
    use vk::CompositeAlphaFlagsKHR as Alpha;
    let most_images = if capabilities.max_image_count == 0 { u32::MAX } else { capabilities.max_image_count };
    let alpha = [Alpha::OPAQUE, Alpha::INHERIT, Alpha::PRE_MULTIPLIED]
        .into_iter()
        .find(|&alpha| capabilities.supported_composite_alpha.contains(alpha));
    let upright = Some(vk::SurfaceTransformFlagsKHR::IDENTITY)
        .filter(|&it| capabilities.supported_transforms.contains(it));
    vk::SwapchainCreateInfoKHR::default()
        .min_image_count((capabilities.min_image_count + 1).min(most_images))
        .image_format(desc.format)
        .image_color_space(vk::ColorSpaceKHR::SRGB_NONLINEAR)
        .image_extent(desc.extent())
        .image_array_layers(1)
        .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
        .pre_transform(upright.unwrap_or(capabilities.current_transform))
        .composite_alpha(alpha.unwrap_or(Alpha::POST_MULTIPLIED))
        .present_mode(vk::PresentModeKHR::FIFO)
        .clipped(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_size_is_the_surfaces_or_on_wayland_the_windows_and_none_when_minimised() {
        let square = |side| vk::Extent2D { width: side, height: side };
        let surface = |side| {
            vk::SurfaceCapabilitiesKHR::default()
                .current_extent(square(side))
                .min_image_extent(square(1))
                .max_image_extent(square(500))
        };
        let window = UVec2::new(640, 480);
        assert_eq!(image_size(&surface(300), window), Some(UVec2::splat(300)));
        assert_eq!(image_size(&surface(u32::MAX), window), Some(UVec2::new(500, 480)));
        assert_eq!(image_size(&surface(0), window), None);
        assert_eq!(image_size(&surface(u32::MAX), UVec2::ZERO), None);
    }
}
