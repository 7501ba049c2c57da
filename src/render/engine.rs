//! Takes a frame from a scene to the device, and its results back.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use super::frame::{self, DeclaredFrame, Results};
use super::input::{self, Budget, DeviceProfile, FrameInput, Known, Load, Overlay, Request, Target};
use super::report::Stopwatch;
use super::resident::GpuScene;
use super::shaders::FrameCounters;
use super::{FrameOptions, FrameReport, RenderError, RendererOptions, ShadowRays};
use crate::graph::{Borrowed, Pool, ReadBacks};
use crate::scene::Scene;
use crate::vulkan::{
    Device, DeviceRequest, FRAMES_IN_FLIGHT, FrameNumber, Frames, Instance, Patience, Result, Surface,
    SwapchainImage, VulkanError, Work,
};

pub(super) struct Engine {
    pub device: Arc<Device>,
    pub frames: Frames,
    pub pool: Pool,
    pub known: Known,
    pub gpu_scene: GpuScene,
    in_flight: VecDeque<Submitted>,
    /// Frames of the window that have finished and not yet been asked about.
    pub reports: Vec<FrameReport>,
    /// The window's last frame had too small a budget, and so shows an older picture.
    pub overflowed: bool,
}

/// A frame that the device has been given.
pub(super) struct Submitted {
    number: FrameNumber,
    stopwatch: Stopwatch,
    at: Instant,
    budget: Budget,
    load: Load,
    /// The lights that reach everywhere, if those in view are counted.
    boundless_lights: Option<u32>,
    submissions: Vec<Work>,
    read_backs: ReadBacks,
    results: Results,
}

/// A frame that the device has drawn.
pub(super) struct Finished {
    pub report: FrameReport,
    is_whole: bool,
    read_backs: ReadBacks,
    results: Results,
}

impl Engine {
    pub fn new(
        instance: Arc<Instance>,
        surface: Option<&Surface>,
        options: &RendererOptions,
    ) -> Result<Self> {
        let wants_hardware = options.shadow_rays == ShadowRays::Hardware;
        let (wanted, simulation) = (options.device.as_deref(), options.simulation);
        let device = Device::new(
            instance,
            DeviceRequest { wanted, surface, wants_software_rays: wants_hardware, simulation },
        )?;
        let has_ray_query = device.abilities().ray_query;
        if wants_hardware && !has_ray_query {
            let name = &device.info().name;
            return Err(VulkanError::WrongDevice(format!(
                "{name} has no ray query, which hardware shadow rays need"
            )));
        }
        let profile = DeviceProfile::of(&device, has_ray_query && options.shadow_rays != ShadowRays::Shader);
        let (draws, casters, demand, pool, gpu_scene, in_flight, reports) = Default::default();
        Ok(Self {
            frames: Frames::new(device.clone(), options.pipeline_cache.as_deref())?,
            known: Known { device: profile, draws, casters, demand },
            device,
            pool,
            gpu_scene,
            in_flight,
            reports,
            overflowed: false,
        })
    }

    pub fn check(&self, scene: &Scene, options: &FrameOptions) -> std::result::Result<(), RenderError> {
        let limits = self.device.limits();
        let sides =
            [limits.max_image_dimension2_d, limits.max_framebuffer_width, limits.max_framebuffer_height];
        input::check(scene, options, sides.into_iter().fold(u32::MAX, u32::min))
    }

    /// Draws a frame, as often as it takes for its budget to be enough.
    pub fn draw_whole(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        mut stopwatch: Stopwatch,
    ) -> Result<Finished> {
        self.finish_all_but(0)?;
        loop {
            let submitted = self.submit(scene, options, request, None, stopwatch)?;
            let mut finished =
                self.finish(submitted.expect("a frame with no window waits for what it needs"))?;
            finished.report.cpu.lap(Stopwatch::WAITING);
            if finished.is_whole {
                return Ok(finished);
            }
            stopwatch = finished.report.cpu;
        }
    }

    /// Starts a frame of the window and does not wait for it. Returns false, with nothing drawn, while its
    /// pipelines are being built.
    pub fn start(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        window: &mut SwapchainImage,
        mut stopwatch: Stopwatch,
    ) -> Result<bool> {
        self.finish_all_but(FRAMES_IN_FLIGHT - 1)?;
        stopwatch.lap(Stopwatch::WAITING);
        let Some(submitted) = self.submit(scene, options, request, Some(window), stopwatch)? else {
            return Ok(false);
        };
        self.in_flight.push_back(submitted);
        self.overflowed = false;
        Ok(true)
    }

    /// Fills the window with the last picture and `panels`.
    pub fn show_panels(&mut self, panels: &Overlay, window: &mut SwapchainImage) -> Result<()> {
        // This frame takes the slot of one of those in flight, whose results would be lost.
        self.finish_all_but(0)?;
        let DeclaredFrame { graph, plan, .. } =
            frame::declare_panels(window.image.desc, panels, &self.pool, &self.known.device);
        self.frames.pipelines.prepare(&plan.pipelines(), Patience::Wait)?;
        let mut frame = self.frames.begin(false)?;
        self.gpu_scene.update_panels(&mut frame, panels)?;
        let borrowed = Borrowed { window: Some(window.image), acceleration_structure: None };
        graph.record(&plan, &mut frame, &mut self.pool, borrowed, &self.gpu_scene)?;
        frame.submit(Some(window)).map(drop)
    }

    fn submit(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        window: Option<&mut SwapchainImage>,
        stopwatch: Stopwatch,
    ) -> Result<Option<Submitted>> {
        // A frame that fails is abandoned with its uploads and barriers, so they have to be made again.
        let submitted = self.try_to_submit(scene, options, request, window, stopwatch);
        submitted.inspect_err(|_| (self.gpu_scene, self.pool) = Default::default())
    }

    fn try_to_submit(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        window: Option<&mut SwapchainImage>,
        mut stopwatch: Stopwatch,
    ) -> Result<Option<Submitted>> {
        let patience = if window.is_some() { Patience::AskLater } else { Patience::Wait };
        let (scene, options) = &input::moment(scene, options);
        self.known.follow(scene);
        stopwatch.lap("check the scene");
        let mut input = FrameInput::new(scene, options, request, &self.known);
        stopwatch.lap("move and order listed lights");
        if window.is_some() && input.may_change_batching() {
            // A light that is switched on or off may tip it, so the other way is made ready too.
            input.adds_batches ^= true;
            self.frames
                .pipelines
                .prepare(&frame::declare(&input, &self.pool).plan.pipelines(), Patience::AskLater)?;
            input.adds_batches ^= true;
        }
        let DeclaredFrame { graph, plan, results } = frame::declare(&input, &self.pool);
        if !self.frames.pipelines.prepare(&plan.pipelines(), patience)? {
            return Ok(None);
        }
        stopwatch.lap("plan the frame graph");

        let mut frame = self.frames.begin(request.is_timed)?;
        let acceleration_structure = self.gpu_scene.update(&mut frame, &input)?;
        if let Target::Window(_, panels) = request.target {
            self.gpu_scene.update_panels(&mut frame, panels)?;
        }
        let borrowed =
            Borrowed { window: window.as_ref().map(|window| window.image), acceleration_structure };
        let read_backs = graph.record(&plan, &mut frame, &mut self.pool, borrowed, &self.gpu_scene)?;
        self.pool.end_frame();
        stopwatch.lap("upload and record");

        let (at, submissions) = (Instant::now(), frame.submissions().to_vec());
        let number = frame.submit(window)?;
        stopwatch.lap("submit");
        let FrameInput { budget, load, .. } = input;
        let boundless_lights = request.counts_lights_in_view.then_some(input.lights.ranged.first);
        Ok(Some(Submitted {
            number,
            stopwatch,
            at,
            budget,
            load,
            boundless_lights,
            submissions,
            read_backs,
            results,
        }))
    }

    pub fn finish_all_but(&mut self, left_in_flight: usize) -> Result<()> {
        while self.in_flight.len() > left_in_flight
            && let Some(oldest) = self.in_flight.pop_front()
        {
            let finished = self.finish(oldest)?;
            self.overflowed = !finished.is_whole && self.in_flight.is_empty();
            self.reports.extend(finished.is_whole.then_some(finished.report));
        }
        Ok(())
    }

    fn finish(&mut self, frame: Submitted) -> Result<Finished> {
        let Submitted { stopwatch, budget, load, submissions, read_backs, results, .. } = frame;
        let gpu = self.frames.finish(frame.number)?;
        let read = |&counters| bytemuck::pod_read_unaligned(read_backs.bytes(counters));
        let bands: Vec<FrameCounters> = results.counters.iter().map(read).collect();
        let Known { demand, device, .. } = &mut self.known;
        let is_whole = demand.learn(&budget, &load, device, &bands);
        if bands.iter().any(|it| it.ray_was_truncated != 0)
            || (!is_whole && Budget::new(demand, &load, device) == budget)
        {
            let cause = "even one light at a time, this scene's shadow rays pass more triangles than the device can \
                         follow in one go; set casts_shadows = false on the most tangled mesh, or use a GPU";
            return Err(VulkanError::BeyondDevice(cause.into()));
        }
        let in_view = bands.first().map_or(0, |counters| counters.lights_in_view);
        let lights_in_view = frame.boundless_lights.map(|boundless| u64::from(boundless + in_view));
        let report = FrameReport { cpu: stopwatch, gpu, submitted: frame.at, submissions, lights_in_view };
        Ok(Finished { report, is_whole, read_backs, results })
    }
}

impl Finished {
    /// The picture, or the counts of each band.
    pub fn pixels(&self) -> impl Iterator<Item = &[u8]> {
        self.results.pixels.iter().map(|&it| self.read_backs.bytes(it))
    }
}
