//! The renderer that the library offers: one frame at a time, waited for.

use image::{Rgba32FImage, RgbaImage};

use super::common::{Kept, Output, Request, Target};
use super::engine::{Engine, Finished};
use super::float_picture::{self, LinearPicture};
use super::report::Stopwatch;
use super::{
    Background, FrameOptions, FrameReport, FrameTimings, LightCounts, Picture, PixelSample, RenderError,
    RendererOptions, View,
};
use crate::scene::Scene;
use crate::vulkan::{DeviceInfo, Instance, VulkanError};

/// Draws scenes on one Vulkan device. It follows whatever changes in a scene between frames, so make
/// one and keep it.
pub struct Renderer {
    pub(super) engine: Engine,
    pub(super) warnings: Vec<String>,
}

impl Renderer {
    /// The Vulkan devices of this machine, usable or not.
    pub fn devices() -> Result<Vec<DeviceInfo>, VulkanError> {
        Instance::new(None, None)?.devices()
    }

    /// Opens a device. No display is needed.
    pub fn new(options: &RendererOptions) -> Result<Self, VulkanError> {
        let instance = Instance::new(None, options.validation.as_ref())?;
        Self::around(Engine::new(instance, None, options)?, options)
    }

    /// The device that it draws on.
    pub fn device(&self) -> &DeviceInfo {
        self.engine.device.info()
    }

    /// Draws one frame and waits for it.
    pub fn render(&mut self, scene: &Scene, options: &FrameOptions) -> Result<Picture, RenderError> {
        self.render_sample(scene, options, PixelSample::ALL)
    }

    /// Draws one frame as light, before tone mapping and with alpha, and waits for it.
    pub fn render_linear(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        background: Background,
    ) -> Result<LinearPicture, RenderError> {
        let kept = Kept { light: true, alpha: background == Background::Transparent };
        let shows_light = Output::of(options.view) == Output::Radiance && options.view != View::Illuminance;
        Ok(LinearPicture::new(self.render_floats(scene, options, kept)?, shows_light.then_some(scene.render)))
    }

    /// Draws one frame, leaves its picture on the device, and tells where the time went. A scene's first
    /// frame also uploads it and builds its pipelines, so measure a later one.
    pub fn measure(&mut self, scene: &Scene, options: &FrameOptions) -> Result<FrameTimings, RenderError> {
        Ok(self.time_frame(scene, options)?.timings())
    }

    /// What it had to change since it was last asked, such as a texture too large for the device.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let known = &mut self.engine.known;
        let [own, of_hits, of_lights] =
            [&mut self.warnings, &mut known.hits.warnings, &mut known.modulations.warnings]
                .map(std::mem::take);
        [own, of_hits, of_lights, self.engine.resident.geometry.take_warnings()].concat()
    }

    pub(crate) fn uses_ray_query(&self) -> bool {
        self.engine.known.device.uses_ray_query
    }

    /// Whether frames can ask for it.
    pub(crate) fn has_ray_query(&self) -> bool {
        self.engine.device.abilities().ray_query
    }

    /// Bytes of device memory in buffers and images.
    pub(crate) fn memory_in_use(&self) -> u64 {
        self.engine.device.memory_in_use()
    }

    /// As [`Self::render`], but the every-light path is right only at the pixels of `sample`.
    pub(crate) fn render_sample(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        sample: PixelSample,
    ) -> Result<Picture, RenderError> {
        let finished =
            self.draw_and_wait(scene, options, Request { sample, ..Request::to(Target::Picture) })?;
        let pixels = finished
            .pixels()
            .flat_map(|bytes| bytes.as_chunks().0)
            .map(|&[red, green, blue, _]| [red, green, blue]);
        Ok(Picture::new(options.size, pixels.take(options.size.element_product() as usize).collect()))
    }

    /// As displayed, with a clear background and alpha that is not premultiplied.
    pub(crate) fn render_transparent(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
    ) -> Result<RgbaImage, RenderError> {
        let floats = self.render_floats(scene, options, Kept { light: false, alpha: true })?;
        Ok(float_picture::straight_bytes(&floats, |color| color))
    }

    fn render_floats(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        kept: Kept,
    ) -> Result<Rgba32FImage, RenderError> {
        let finished =
            self.draw_and_wait(scene, options, Request { kept, ..Request::to(Target::Picture) })?;
        let bytes = finished.pixels().next().unwrap_or_default();
        Ok(float_picture::from_bytes(options.size, bytes, finished.bytes_per_pixel()))
    }

    /// Draws a whole frame and waits for it, but leaves the picture on the device.
    pub(crate) fn time_frame(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
    ) -> Result<FrameReport, RenderError> {
        Ok(self
            .draw_and_wait(scene, options, Request { is_timed: true, ..Request::to(Target::Offscreen) })?
            .report)
    }

    /// Counts the work of one frame, which it draws up to three times for that.
    pub fn count_lights(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
    ) -> Result<LightCounts, RenderError> {
        let (as_drawn, report) = self.sum_counts(scene, options, View::Heat, false)?;
        let [evaluated, covered, _, mut reaching] = as_drawn;
        if options.culls_lights() {
            reaching = self.sum_counts(scene, options, View::Heat, true)?.0[3];
        }
        let [rays, _, triangle_tests, _] = if scene.render.shadows {
            self.sum_counts(scene, options, View::Rays, false)?.0
        } else {
            [0.0; 4]
        };
        let [evaluated_per_pixel, reaching_per_pixel, rays_per_pixel, triangle_tests_per_pixel] =
            [evaluated, reaching, rays, triangle_tests].map(|sum| sum / covered.max(1.0));
        Ok(LightCounts {
            covered_pixels: covered as u64,
            evaluated_per_pixel,
            reaching_per_pixel,
            rays_per_pixel,
            triangle_tests_per_pixel,
            lights_in_view: report.lights_in_view.unwrap_or(0),
            occluded_instances: report.occluded_instances,
        })
    }

    /// The sums of a heat view's channels, with the covered pixels as the second, and its frame's report.
    fn sum_counts(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        view: View,
        keeps_lights_behind: bool,
    ) -> Result<([f64; 4], FrameReport), RenderError> {
        let request =
            Request { keeps_lights_behind, counts_lights_in_view: true, ..Request::to(Target::Counts) };
        let finished =
            self.draw_and_wait(scene, &FrameOptions { view, gizmos: false, ..*options }, request)?;
        let mut sums = glam::DVec4::ZERO;
        // The last band can reach below the picture.
        let pixels = finished
            .pixels()
            .flat_map(|band| band.chunks_exact(16))
            .take(options.size.element_product() as usize);
        for pixel in pixels {
            let counts = glam::Vec4::from_array(bytemuck::pod_read_unaligned(pixel)).as_dvec4()
                / f64::from(Output::of(view).scale());
            sums += counts.with_y(counts.y.min(1.0));
        }
        Ok((sums.into(), finished.report))
    }

    fn draw_and_wait(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
    ) -> Result<Finished, RenderError> {
        let stopwatch = Stopwatch::start();
        self.engine.check(scene, options)?;
        let finished = self.engine.draw_whole(scene, options, request, stopwatch);
        Ok(finished.inspect_err(|error| self.engine.note(error))?)
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Renderer({})", self.device().name)
    }
}
