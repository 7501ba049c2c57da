//! A renderer that draws to a window.

use std::sync::Arc;

use raw_window_handle::HasDisplayHandle;
use winit::window::Window;

use super::frame_input::{Request, Target};
use super::report::Stopwatch;
use super::{FrameOptions, FrameReport, Overlay, RenderError, Renderer, RendererOptions};
use crate::scene::Scene;
use crate::vulkan::{Device, Instance, Surface, Swapchain, VulkanError};

pub(crate) struct WindowRenderer {
    swapchain: Swapchain,
    /// Also draws screenshots, with no window.
    pub renderer: Renderer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presented {
    Shown,
    /// The window is minimised, or changed size meanwhile.
    Skipped,
}

impl WindowRenderer {
    pub fn new(window: Arc<Window>, options: &RendererOptions) -> Result<Self, VulkanError> {
        let display = window.display_handle().map_err(|error| VulkanError::NoSurface(error.to_string()))?;
        let instance = Instance::new(Some(display.as_raw()), options.validation.as_ref())?;
        let surface = Surface::new(instance.clone(), window)?;
        let device = Device::new(instance, options.device.as_deref(), Some(&surface))?;
        Ok(Self { swapchain: Swapchain::new(device.clone(), surface)?, renderer: Renderer::on(device)? })
    }

    /// Draws a frame at the window's size, whatever `options.size` says, and as a rule does not wait
    /// for it. After [`RenderError::Vulkan`] the window cannot be drawn to again; after the others it can.
    pub fn present(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        overlay: Option<&Overlay>,
    ) -> Result<Presented, RenderError> {
        let mut stopwatch = Stopwatch::start();
        self.renderer.check(scene, &FrameOptions { size: glam::UVec2::ONE, ..*options })?;
        stopwatch.lap("check the scene");
        let Some(mut image) = self.swapchain.acquire()? else { return Ok(Presented::Skipped) };
        stopwatch.lap(Stopwatch::WAITING);

        let options = FrameOptions { size: image.image.desc.size, ..*options };
        let request = Request {
            overlay,
            counts_lights_in_view: overlay.is_some(),
            ..Request::to(Target::Window(image.image.desc))
        };
        let finished = self.renderer.draw(scene, &options, request, Some(&mut image), stopwatch)?;
        self.renderer.reports.extend(finished.map(|finished| finished.report));
        Ok(if self.swapchain.present(image)? { Presented::Shown } else { Presented::Skipped })
    }

    /// Waits for the frames in flight, so that their reports can be taken.
    pub fn finish(&mut self) -> Result<(), VulkanError> {
        self.renderer.finish_all_but(0)
    }

    /// The frames that have finished since this was last called. Call it every frame.
    pub fn take_reports(&mut self) -> Vec<FrameReport> {
        std::mem::take(&mut self.renderer.reports)
    }
}
