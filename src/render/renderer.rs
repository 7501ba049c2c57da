//! The renderer: takes a frame from a scene to the device, and its results back.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::budget::{Budget, Demand};
use super::draw_list::DrawList;
use super::frame::{self, DeclaredFrame};
use super::frame_input::{self, FrameInput, Request, Target};
use super::gpu_scene::GpuScene;
use super::layout::{FrameCounters, Run};
use super::report::Stopwatch;
use super::{
    FrameOptions, FrameReport, LightCounts, Picture, PixelSample, RenderError, RendererOptions, View,
};
use crate::graph::{BufferId, Pool, ReadBacks};
use crate::scene::Scene;
use crate::vulkan::{
    Device, DeviceInfo, DeviceKind, FRAMES_IN_FLIGHT, FrameNumber, Frames, Instance, SwapchainImage,
    VulkanError,
};

/// Draws scenes on one Vulkan device. It follows whatever changes in a scene between frames, so make
/// one and keep it.
pub struct Renderer {
    device: Arc<Device>,
    frames: Frames,
    pool: Pool,
    draws: DrawList,
    gpu_scene: GpuScene,
    demand: Demand,
    /// The lights with a range in the frame before, whose lists `demand` describes.
    ranged_before: Run,
    in_flight: VecDeque<Submitted>,
    /// Frames of the window that have finished and not yet been asked about.
    pub(super) reports: Vec<FrameReport>,
}

/// A frame that the device has been given.
struct Submitted {
    number: FrameNumber,
    stopwatch: Stopwatch,
    at: Instant,
    budget: Budget,
    ranged: Run,
    counts_lights_in_view: bool,
    is_reviewed: bool,
    read_backs: ReadBacks,
    pixels: Option<BufferId>,
    counters: Option<BufferId>,
}

/// A frame that the device has drawn.
pub(super) struct Finished {
    pub report: FrameReport,
    has_all_lights: bool,
    read_backs: ReadBacks,
    pixels: Option<BufferId>,
}

impl Renderer {
    /// The Vulkan devices of this machine, usable or not.
    pub fn devices() -> Result<Vec<DeviceInfo>, VulkanError> {
        Instance::new(None, None)?.devices()
    }

    /// Opens a device. No display is needed.
    pub fn new(options: &RendererOptions) -> Result<Self, VulkanError> {
        let instance = Instance::new(None, options.validation.as_ref())?;
        Self::on(Device::new(instance, options.device.as_deref(), None)?)
    }

    pub(super) fn on(device: Arc<Device>) -> Result<Self, VulkanError> {
        let demand = Demand::new(device.info().kind != DeviceKind::Software);
        let (pool, draws, gpu_scene, ranged_before, in_flight, reports) = Default::default();
        Ok(Self {
            frames: Frames::new(device.clone())?,
            device,
            pool,
            draws,
            gpu_scene,
            demand,
            ranged_before,
            in_flight,
            reports,
        })
    }

    /// The device that it draws on.
    pub fn device(&self) -> &DeviceInfo {
        self.device.info()
    }

    /// Draws one frame and waits for it.
    pub fn render(&mut self, scene: &Scene, options: &FrameOptions) -> Result<Picture, RenderError> {
        self.render_sample(scene, options, PixelSample::ALL)
    }

    /// What it had to change since it was last asked, such as a texture too large for the device.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.gpu_scene.warnings)
    }

    /// Bytes of device memory in buffers and images.
    pub(crate) fn memory_in_use(&self) -> u64 {
        self.device.memory_in_use()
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
        let pixels = finished.pixels().as_chunks().0.iter().map(|&[red, green, blue, _]| [red, green, blue]);
        Ok(Picture::new(options.size, pixels.collect()))
    }

    /// Draws a whole frame and waits for it, but leaves the picture on the device.
    pub(crate) fn time_frame(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
    ) -> Result<FrameReport, RenderError> {
        Ok(self.draw_and_wait(scene, options, Request::to(Target::Offscreen))?.report)
    }

    /// Draws the frame with the shading loop counting its turns.
    pub(crate) fn count_lights(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
    ) -> Result<LightCounts, RenderError> {
        let options = FrameOptions { view: View::Heat, gizmos: false, ..*options };
        let mut count = |keeps_lights_behind| {
            let request =
                Request { keeps_lights_behind, counts_lights_in_view: true, ..Request::to(Target::Counts) };
            let finished = self.draw_and_wait(scene, &options, request)?;
            let mut sums = LightCounts {
                lights_in_view: finished.report.lights_in_view.unwrap_or(0),
                ..LightCounts::default()
            };
            for pixel in finished.pixels().chunks_exact(16) {
                let [evaluated, layers, _, reaching]: [f32; 4] = bytemuck::pod_read_unaligned(pixel);
                sums.covered_pixels += u64::from(layers > 0.0);
                sums.evaluated_per_pixel += f64::from(evaluated);
                sums.reaching_per_pixel += f64::from(reaching);
            }
            Ok::<_, RenderError>(sums)
        };
        let as_drawn = count(false)?;
        let with_all = if options.culling == super::Culling::None { as_drawn } else { count(true)? };
        let pixels = as_drawn.covered_pixels.max(1) as f64;
        let (evaluated_per_pixel, reaching_per_pixel) =
            (as_drawn.evaluated_per_pixel / pixels, with_all.reaching_per_pixel / pixels);
        Ok(LightCounts { evaluated_per_pixel, reaching_per_pixel, ..as_drawn })
    }

    fn draw_and_wait(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
    ) -> Result<Finished, RenderError> {
        self.check(scene, options)?;
        let finished = self.draw(scene, options, request, None, Stopwatch::start())?;
        Ok(finished.expect("a frame with no window is waited for"))
    }

    pub(super) fn check(&self, scene: &Scene, options: &FrameOptions) -> Result<(), RenderError> {
        let limits = self.device.limits();
        let largest = limits
            .max_image_dimension2_d
            .min(limits.max_framebuffer_width)
            .min(limits.max_framebuffer_height);
        frame_input::check(scene, options, largest)
    }

    /// Returns the finished frame, or `None` if it was left in flight.
    pub(super) fn draw(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        mut window: Option<&mut SwapchainImage>,
        mut stopwatch: Stopwatch,
    ) -> Result<Option<Finished>, VulkanError> {
        self.draws.update(scene);
        stopwatch.lap("check the scene");
        loop {
            self.finish_all_but(FRAMES_IN_FLIGHT - 1)?;
            stopwatch.lap(Stopwatch::WAITING);
            // A frame that fails is abandoned with its uploads, so they have to be made again.
            let submitted = self.submit(scene, options, request, window.as_deref_mut(), stopwatch);
            let submitted = submitted.inspect_err(|_| self.gpu_scene = GpuScene::default())?;
            if !submitted.is_reviewed {
                self.in_flight.push_back(submitted);
                return Ok(None);
            }
            let asked_before = self.demand;
            self.finish_all_but(0)?;
            let finished = self.finish(submitted)?;
            if finished.has_all_lights {
                return Ok(Some(finished));
            }
            // Each try asks for more than the last, so the tries end.
            self.demand = self.demand.max(asked_before);
            stopwatch = finished.report.cpu;
        }
    }

    fn submit(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        window: Option<&mut SwapchainImage>,
        mut stopwatch: Stopwatch,
    ) -> Result<Submitted, VulkanError> {
        let mut input = FrameInput::new(scene, options, request, &self.draws, self.demand);
        // On a GPU a list that outgrows the batches is still shaded whole, by the last of them, so the
        // window need not wait to find out. A software device would cut that loop short, and after a
        // change of lights it could be long enough for a watchdog. A cut is always looked at.
        let lights_changed =
            std::mem::replace(&mut self.ranged_before, input.lights.ranged) != input.lights.ranged;
        let is_risky = self.device.info().kind == DeviceKind::Software || lights_changed;
        input.is_reviewed =
            window.is_none() || input.lights.features.groups || (input.budget.may_fall_short && is_risky);
        stopwatch.lap("move and order listed lights");

        let DeclaredFrame { graph, plan, pixels, counters } = frame::declare(&input);
        stopwatch.lap("plan the frame graph");

        let mut frame = self.frames.begin()?;
        let calls = input.calls.opaque.iter().chain(&input.calls.transparent);
        self.gpu_scene.update_geometry(&mut frame, &self.draws)?;
        self.gpu_scene.update_materials(&mut frame, &input.materials, scene, calls)?;
        self.gpu_scene.update_overlay(&mut frame, request.overlay)?;
        self.gpu_scene.drop_unused_textures();
        let image = window.as_ref().map(|window| window.image);
        let read_backs = graph.record(&plan, &mut frame, &mut self.pool, image, &self.gpu_scene)?;
        stopwatch.lap("upload and record");

        let at = Instant::now();
        let number = frame.submit(window)?;
        stopwatch.lap("submit");
        let FrameInput { budget, is_reviewed, .. } = input;
        let (ranged, counts_lights_in_view) = (input.lights.ranged, request.counts_lights_in_view);
        Ok(Submitted {
            number,
            stopwatch,
            at,
            budget,
            ranged,
            counts_lights_in_view,
            is_reviewed,
            read_backs,
            pixels,
            counters,
        })
    }

    pub(super) fn finish_all_but(&mut self, left_in_flight: usize) -> Result<(), VulkanError> {
        while self.in_flight.len() > left_in_flight
            && let Some(oldest) = self.in_flight.pop_front()
        {
            let finished = self.finish(oldest)?;
            self.reports.push(finished.report);
        }
        Ok(())
    }

    fn finish(&mut self, frame: Submitted) -> Result<Finished, VulkanError> {
        let Submitted { mut stopwatch, read_backs, pixels, ranged, .. } = frame;
        let gpu = self.frames.finish(frame.number)?;
        if frame.is_reviewed {
            stopwatch.lap(Stopwatch::WAITING);
        }
        let read = |counters| bytemuck::pod_read_unaligned(read_backs.bytes(counters));
        let counters: FrameCounters = frame.counters.map(read).unwrap_or_default();
        let has_all_lights = self.demand.learn(frame.budget, counters);
        // The lights before those with a range reach everywhere.
        let lights_in_view =
            frame.counts_lights_in_view.then_some(u64::from(ranged.first + counters.lights_in_view));
        let report = FrameReport { cpu: stopwatch, gpu, submitted: frame.at, lights_in_view };
        Ok(Finished { report, has_all_lights, read_backs, pixels })
    }
}

impl Finished {
    fn pixels(&self) -> &[u8] {
        self.read_backs.bytes(self.pixels.expect("a target that is read back"))
    }
}

impl std::fmt::Debug for Renderer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Renderer({})", self.device().name)
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::scene::{Light, Swarm};

    fn small() -> FrameOptions {
        FrameOptions { size: UVec2::splat(32), msaa: super::super::Msaa::Off, ..FrameOptions::default() }
    }

    #[test]
    fn switching_lights_builds_no_pipeline() {
        let mut renderer = Renderer::new(&RendererOptions::default()).unwrap();
        let mut scene = Scene::load("cubes").unwrap().scene;
        scene.lights.extend(vec![Light { range: Some(3.0), ..Light::point(glam::Vec3::Y) }; 9]);
        renderer.render(&scene, &small()).unwrap();
        let pipelines = renderer.frames.pipeline_count();
        for index in 0..scene.lights.len() {
            scene.lights[index].enabled = false;
            renderer.render(&scene, &small()).unwrap();
        }
        assert_eq!(renderer.frames.pipeline_count(), pipelines);
    }

    #[test]
    fn memory_grows_with_the_lights_and_is_given_back() {
        let mut renderer = Renderer::new(&RendererOptions::default()).unwrap();
        let mut scene = Scene::load("field-1k").unwrap().scene;
        let mut memory_with = |count| {
            scene.swarms[0] = Swarm { count, range: Some(0.1), ..scene.swarms[0].clone() };
            (0..3).for_each(|_| drop(renderer.render(&scene, &small()).unwrap()));
            renderer.memory_in_use()
        };
        let (before, grown, after) = (memory_with(100), memory_with(300_000), memory_with(100));
        assert!(grown > before + 300_000 * 80 && after < before + (1 << 20), "{before}, {grown}, {after}");
    }
}
