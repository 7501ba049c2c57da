//! A renderer that draws to a window. For the viewer it never waits for a pipeline or a frame's counters:
//! until a whole picture is there, the window shows the last one under live panels.

use std::sync::Arc;
use std::time::Duration;

use raw_window_handle::HasDisplayHandle;
use winit::window::Window;

use super::common::{Request, SamplePass, Target, sample_count};
use super::engine::Engine;
use super::post::{has_mean_before, has_shown_picture};
use super::report::Stopwatch;
use super::{FrameOptions, FrameReport, Overlay, RenderError, Renderer, RendererOptions};
use crate::scene::Scene;
use crate::vulkan::{Instance, Surface, Swapchain, VulkanError};

/// Draws scenes into a winit window of your own. `examples/own_window.rs` is a whole program.
///
/// ```no_run
/// # fn on_resumed(event_loop: &glowworm::winit::event_loop::ActiveEventLoop) -> Result<(), Box<dyn std::error::Error>> {
/// use glowworm::winit::window::Window;
/// use glowworm::{FrameOptions, RendererOptions, Scene, WindowRenderer};
///
/// let window = std::sync::Arc::new(event_loop.create_window(Window::default_attributes())?);
/// let mut renderer = WindowRenderer::new(window, &RendererOptions::default())?;
/// let scene = Scene::built_in("cubes")?;
/// // At each `WindowEvent::RedrawRequested`:
/// renderer.draw(&scene, &FrameOptions::default())?;
/// # Ok(())
/// # }
/// ```
pub struct WindowRenderer {
    window: Arc<Window>,
    swapchain: Swapchain,
    /// Also draws screenshots, with no window.
    pub(crate) renderer: Renderer,
    is_building: bool,
}

/// What has to be drawn anew.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Redraw {
    Panels,
    /// With one sample, whatever the scene says.
    Scene,
    /// With its passes timed and its lights in view counted, which both cost a little.
    SceneAndFigures,
    /// One more of the scene's samples. Nothing may have changed since the last `Scene`.
    NextSample,
}

/// The mean of fewer samples has rougher edges than MSAA, so it is not shown on the way to more.
const FEWEST_SHOWN_SAMPLES: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presented {
    Scene,
    /// Over the last picture.
    Panels,
    /// The window is minimised, or changed size meanwhile.
    Nothing,
}

impl WindowRenderer {
    /// Opens a device that can draw to `window`. Drop it before the event loop ends.
    pub fn new(window: Arc<Window>, options: &RendererOptions) -> Result<Self, VulkanError> {
        let display = window.display_handle().map_err(|error| VulkanError::NoSurface(error.to_string()))?;
        let instance = Instance::new(Some(display.as_raw()), options.validation.as_ref())?;
        let surface = Surface::new(instance.clone(), window.clone())?;
        let engine = Engine::new(instance, Some(&surface), options)?;
        let swapchain = Swapchain::new(engine.device.clone(), surface)?;
        Ok(Self { window, swapchain, renderer: Renderer::around(engine, options)?, is_building: false })
    }

    /// Fills the window with one whole frame, whatever `options.size` says, and waits for it. It follows the
    /// window's size, keeps to the display's rate, and draws nothing while the window is minimised.
    ///
    /// After [`RenderError::Vulkan`], drop it and make a new one. After the other errors it can draw on.
    pub fn draw(&mut self, scene: &Scene, options: &FrameOptions) -> Result<(), RenderError> {
        self.renderer.engine.accumulated = 0;
        let redraw = if sample_count(scene, options) > 1 { Redraw::NextSample } else { Redraw::Scene };
        loop {
            let presented = self.present(scene, options, &Overlay::default(), redraw)?;
            self.finish()?;
            self.take_reports();
            match presented {
                Presented::Scene if self.is_behind() || self.samples_left(scene, options) > 0 => {}
                Presented::Scene => return Ok(()),
                // Other threads are building its pipelines.
                Presented::Panels => std::thread::sleep(Duration::from_millis(10)),
                Presented::Nothing => {
                    let size = self.window.inner_size();
                    if size.width > 0 && size.height > 0 && self.window.is_minimized() != Some(true) {
                        self.window.request_redraw();
                    }
                    return Ok(());
                }
            }
        }
    }

    /// The renderer within, for pictures, figures and warnings from the same device.
    pub fn renderer(&mut self) -> &mut Renderer {
        &mut self.renderer
    }

    /// Draws a frame at the window's size, whatever `options.size` says. After [`RenderError::Vulkan`] the
    /// window cannot be drawn to again; after the others it can.
    pub(crate) fn present(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        panels: &Overlay,
        redraw: Redraw,
    ) -> Result<Presented, RenderError> {
        let presented = self.try_to_present(scene, options, panels, redraw);
        if let Err(RenderError::Vulkan(error)) = &presented {
            self.renderer.engine.note(error);
        }
        presented
    }

    fn try_to_present(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        panels: &Overlay,
        redraw: Redraw,
    ) -> Result<Presented, RenderError> {
        let mut stopwatch = Stopwatch::start();
        let draws_scene = redraw != Redraw::Panels || self.is_behind();
        let engine = &mut self.renderer.engine;
        if draws_scene {
            engine.check(scene, &FrameOptions { size: glam::UVec2::ONE, ..*options })?;
        }
        stopwatch.lap("check the scene");
        let Some(mut image) = self.swapchain.acquire()? else { return Ok(Presented::Nothing) };
        stopwatch.lap(Stopwatch::WAITING);

        if draws_scene {
            let options = FrameOptions { size: image.image.desc.size, ..*options };
            let is_timed = redraw == Redraw::SceneAndFigures;
            let request = Request {
                is_timed,
                counts_lights_in_view: is_timed,
                pass: if redraw == Redraw::NextSample { next_sample(engine, scene, &options)? } else { None },
                ..Request::to(Target::Window(image.image.desc))
            };
            self.is_building = !engine.start(scene, &options, request, (&mut image, panels), stopwatch)?;
        }
        let presented = if draws_scene && !self.is_building { Presented::Scene } else { Presented::Panels };
        if presented == Presented::Panels {
            engine.show_panels((&mut image, panels))?;
        }
        Ok(if self.swapchain.present(image)? { presented } else { Presented::Nothing })
    }

    /// Whether the window shows an older picture than it was last asked for, and so needs another frame.
    pub(crate) fn is_behind(&self) -> bool {
        let engine = &self.renderer.engine;
        self.is_building || engine.overflowed || !has_shown_picture(&engine.pool)
    }

    /// How many more of [`Redraw::NextSample`] the picture needs. One that is still in flight may have to be drawn again.
    pub(crate) fn samples_left(&self, scene: &Scene, options: &FrameOptions) -> u32 {
        match sample_count(scene, options) {
            1 => 0,
            count => count.saturating_sub(self.renderer.engine.accumulated),
        }
    }

    /// Waits for the frames in flight, so that their reports can be taken.
    pub(crate) fn finish(&mut self) -> Result<(), VulkanError> {
        let engine = &mut self.renderer.engine;
        engine.finish_all_but(0).inspect_err(|error| engine.note(error))
    }

    /// The frames that have finished since this was last called. Call it every frame.
    pub(crate) fn take_reports(&mut self) -> Vec<FrameReport> {
        std::mem::take(&mut self.renderer.engine.reports)
    }
}

/// It waits for the sample before, which may have overflowed. It starts again if the mean has gone, as after a resize.
fn next_sample(
    engine: &mut Engine,
    scene: &Scene,
    options: &FrameOptions,
) -> Result<Option<SamplePass>, VulkanError> {
    engine.finish_all_but(0)?;
    let count = sample_count(scene, options);
    let next = engine.accumulated.min(count - 1);
    let index = if has_mean_before(&engine.pool, next, options.size) { next } else { 0 };
    let is_shown = index + 1 >= FEWEST_SHOWN_SAMPLES.min(count) || !has_shown_picture(&engine.pool);
    Ok((count > 1).then_some(SamplePass { index, count, is_shown }))
}

impl std::fmt::Debug for WindowRenderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "WindowRenderer({})", self.renderer.device().name)
    }
}
