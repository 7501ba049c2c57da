//! Takes a frame from a scene to the device, and its results back.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Instant;

use super::budget::{Budget, Load, Pace};
use super::common::{self, DeviceProfile, Request, SamplePass, Tracing};
use super::frame::{self, DeclaredFrame, Results};
use super::frame_plan::{FramePlan, Known};
use super::geometry::GpuScene;
use super::overlay::PanelTextures;
use super::rays::AccelerationStructures;
use super::report::Stopwatch;
use super::shaders::FrameCounters;
use super::shading::LIT_GEOMETRY;
use super::{FrameOptions, FrameReport, Overlay, RenderError, RendererOptions, ShadowRays, ShadowTracing};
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
    pub resident: Resident,
    pace: Pace,
    device_losses: Arc<AtomicU32>,
    in_flight: VecDeque<Submitted>,
    /// Frames of the window that have finished and not yet been asked about.
    pub reports: Vec<FrameReport>,
    /// The window's last frame had too small a budget, and so shows an older picture.
    pub overflowed: bool,
    /// How many samples of the window's picture are in its mean, or on their way there.
    pub accumulated: u32,
}

/// What stays on the device outside the frame graph. It follows the scene, uploading what is new and dropping the rest.
#[derive(Default)]
pub(super) struct Resident {
    pub geometry: GpuScene,
    structures: AccelerationStructures,
    panels: PanelTextures,
}

/// What a frame of the window is drawn to, and the panels over it.
pub(super) type Window<'a> = (&'a mut SwapchainImage, &'a Overlay);

/// A frame that the device has been given.
struct Submitted {
    number: FrameNumber,
    request: Request,
    stopwatch: Stopwatch,
    at: Instant,
    budget: Budget,
    load: Load,
    bands: usize,
    geometry_passes: u32,
    /// The lights that reach everywhere.
    unbounded_lights: u32,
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
        let pace = Pace::of(&device, options.device_losses.load(Ordering::Relaxed));
        let profile = DeviceProfile {
            insists_on_ray_query: wants_hardware,
            ..DeviceProfile::of(&device, has_ray_query && options.shadow_rays != ShadowRays::Shader)
        };
        let (pool, resident, in_flight, reports) = Default::default();
        Ok(Self {
            frames: Frames::new(device.clone(), options.pipeline_cache.as_deref())?,
            known: Known::new(profile),
            device,
            pool,
            resident,
            pace,
            device_losses: options.device_losses.clone(),
            in_flight,
            reports,
            overflowed: false,
            accumulated: 0,
        })
    }

    pub fn check(&self, scene: &Scene, options: &FrameOptions) -> std::result::Result<(), RenderError> {
        if options.tracing == ShadowTracing::RayQuery && !self.device.abilities().ray_query {
            let name = &self.device.info().name;
            return Err(RenderError::Options(format!("{name} has no ray query, or was opened without it")));
        }
        let limits = self.device.limits();
        let sides =
            [limits.max_image_dimension2_d, limits.max_framebuffer_width, limits.max_framebuffer_height];
        common::check(scene, options, sides.into_iter().fold(u32::MAX, u32::min))
    }

    /// Draws every sample of a picture, each as often as it takes for its budget to be enough.
    pub fn draw_whole(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        mut stopwatch: Stopwatch,
    ) -> Result<Finished> {
        self.finish_all_but(0)?;
        self.accumulated = 0;
        let mut so_far: Option<Finished> = None;
        for pass in common::sample_passes(scene, options) {
            let mut finished =
                self.draw_until_whole(scene, options, Request { pass, ..request }, stopwatch)?;
            stopwatch = finished.report.cpu.clone();
            if let Some(before) = so_far {
                finished.report = finished.report.after(before.report);
            }
            so_far = Some(finished);
        }
        Ok(so_far.expect("a valid scene has a sample"))
    }

    fn draw_until_whole(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        mut stopwatch: Stopwatch,
    ) -> Result<Finished> {
        let mut discarded = 0;
        loop {
            let submitted = self.submit(scene, options, request, None, stopwatch)?;
            let mut finished =
                self.finish(submitted.expect("a frame with no window waits for what it needs"))?;
            finished.report.cpu.lap(Stopwatch::WAITING);
            if finished.is_whole {
                finished.report.discarded = discarded;
                return Ok(finished);
            }
            (stopwatch, discarded) = (finished.report.cpu, discarded + 1);
        }
    }

    /// Starts a frame of the window and does not wait for it. Returns false, with nothing drawn, while its
    /// pipelines are being built.
    pub fn start(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        window: Window,
        mut stopwatch: Stopwatch,
    ) -> Result<bool> {
        self.finish_all_but(FRAMES_IN_FLIGHT - 1)?;
        stopwatch.lap(Stopwatch::WAITING);
        self.accumulated = request.pass.map_or(0, |pass| pass.index);
        let Some(submitted) = self.submit(scene, options, request, Some(window), stopwatch)? else {
            return Ok(false);
        };
        self.in_flight.push_back(submitted);
        self.accumulated += u32::from(request.pass.is_some());
        self.overflowed = false;
        Ok(true)
    }

    /// Fills the window with the last picture and its panels.
    pub fn show_panels(&mut self, (window, panels): Window) -> Result<()> {
        // This frame takes the slot of one of those in flight, whose results would be lost.
        self.finish_all_but(0)?;
        let DeclaredFrame { graph, plan, .. } =
            frame::declare_panels(window.image.desc, panels, &self.pool, &self.known.device);
        self.frames.pipelines.prepare(&plan.pipelines(), Patience::Wait)?;
        let mut frame = self.frames.begin(false)?;
        self.resident.panels.update(&mut frame, panels)?;
        let borrowed = Borrowed {
            window: Some(window.image),
            residents: &[&self.resident.panels],
            ..Borrowed::default()
        };
        graph.record(&plan, &mut frame, &mut self.pool, borrowed)?;
        frame.submit(Some(window)).map(drop)
    }

    /// The next device to be opened with the same options gets less work at a time.
    pub fn note(&self, error: &VulkanError) {
        self.device_losses.fetch_add(matches!(error, VulkanError::DeviceLost(_)).into(), Ordering::Relaxed);
    }

    fn submit(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        mut window: Option<Window>,
        stopwatch: Stopwatch,
    ) -> Result<Option<Submitted>> {
        let mut attempt = |engine: &mut Self| {
            let window = window.as_mut().map(|(image, panels)| (&mut **image, *panels));
            let submitted = engine.try_to_submit(scene, options, request, window, stopwatch.clone());
            // A frame that fails is abandoned with its uploads and barriers, so they have to be made again.
            submitted.inspect_err(|_| (engine.resident, engine.pool) = Default::default())
        };
        match attempt(self) {
            Err(VulkanError::OutOfMemory(operation)) if self.known.queries_rays() => {
                self.frames.reclaim_memory()?;
                self.known.device.uses_ray_query = false;
                let submitted = attempt(self).inspect_err(|_| self.known.device.uses_ray_query = true)?;
                self.resident.geometry.warn(format!(
                    "out of memory while trying to {operation}; rays are traced by shaders in place of ray query"
                ));
                Ok(submitted)
            }
            submitted => submitted,
        }
    }

    fn try_to_submit(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        request: Request,
        window: Option<Window>,
        mut stopwatch: Stopwatch,
    ) -> Result<Option<Submitted>> {
        let (scene, options) = &common::moment(scene, options);
        self.known.follow(scene, options);
        self.known.device.per_submission = self.pace.per_submission;
        self.device.set_per_submission(self.pace.per_submission);
        stopwatch.lap("check the scene");
        let decided = FramePlan::new(scene, options, request, &self.known);
        stopwatch.lap("move and order listed lights");

        let (no_panels, (window, panels)) = (Overlay::default(), window.unzip());
        let DeclaredFrame { graph, plan, results } =
            frame::declare(&decided, panels.unwrap_or(&no_panels), &self.pool);
        let patience = if window.is_some() { Patience::AskLater } else { Patience::Wait };
        if !self.frames.pipelines.prepare(&plan.pipelines(), patience)? {
            return Ok(None);
        }
        stopwatch.lap("plan the frame graph");

        let mut frame = self.frames.begin(self.pace.wants_times() || request.is_timed)?;
        let Resident { geometry, structures, panels: panel_textures } = &mut self.resident;
        geometry.update(&mut frame, &decided.geometry, scene.render.color_space)?;
        panels.into_iter().try_for_each(|panels| panel_textures.update(&mut frame, panels))?;
        let tlases = structures.update(&mut frame, &decided.rays)?;
        let borrowed = Borrowed {
            window: window.as_ref().map(|window| window.image),
            acceleration_structures: &tlases,
            residents: &[geometry, structures, panel_textures],
        };
        let read_backs = graph.record(&plan, &mut frame, &mut self.pool, borrowed)?;
        self.pool.end_frame();
        stopwatch.lap("upload and record");

        let (at, submissions) = (Instant::now(), frame.submissions().to_vec());
        let number = frame.submit(window)?;
        stopwatch.lap("submit");
        Ok(Some(Submitted {
            number,
            request,
            stopwatch,
            at,
            budget: decided.lights.budget,
            load: decided.lights.load,
            bands: decided.setup.bands.len(),
            geometry_passes: decided.geometry.opaque_drawings.get(),
            unbounded_lights: decided.lights.set.ranged.first,
            submissions,
            read_backs,
            results,
        }))
    }

    pub fn finish_all_but(&mut self, left_in_flight: usize) -> Result<()> {
        while self.in_flight.len() > left_in_flight
            && let Some(oldest) = self.in_flight.pop_front()
        {
            let pass = oldest.request.pass;
            let finished = self.finish(oldest)?;
            self.overflowed = !finished.is_whole && self.in_flight.is_empty();
            if let Some(SamplePass { index, .. }) = pass.filter(|_| !finished.is_whole) {
                self.accumulated = self.accumulated.min(index);
            }
            self.reports.extend(finished.is_whole.then_some(finished.report));
        }
        Ok(())
    }

    fn finish(&mut self, frame: Submitted) -> Result<Finished> {
        let gpu = self.frames.finish(frame.number)?;
        let read = |&counters| bytemuck::pod_read_unaligned(frame.read_backs.bytes(counters));
        let bands: Vec<FrameCounters> = frame.results.counters.iter().map(read).collect();
        let is_whole = bands.iter().all(|it| it.overflow == 0);
        self.learn(&frame, &bands, is_whole)?;
        if is_whole {
            let lit_ms: f64 = gpu.iter().filter(|it| it.name == LIT_GEOMETRY).map(|it| it.duration_ms).sum();
            let passes = frame.budget.batches.count() * frame.bands as u32;
            self.pace.learn(frame.budget.work_done(&frame.load, &bands, frame.bands), lit_ms / 1e3, passes);
        }

        let Submitted { request, stopwatch, submissions, geometry_passes, read_backs, results, .. } = frame;
        let in_view = frame.unbounded_lights + bands.first().map_or(0, |counters| counters.lights_in_view);
        let report = FrameReport {
            cpu: stopwatch,
            gpu: if request.is_timed { gpu } else { Vec::new() },
            submitted: frame.at,
            submissions,
            lights_in_view: request.counts_lights_in_view.then_some(in_view.into()),
            occluded_instances: bands.iter().map(|it| u64::from(it.occluded_instances)).sum(),
            geometry_passes,
            discarded: 0,
        };
        Ok(Finished { report, is_whole, read_backs, results })
    }

    /// Fails if no budget would have been enough.
    fn learn(
        &mut self,
        Submitted { budget, load, .. }: &Submitted,
        bands: &[FrameCounters],
        is_whole: bool,
    ) -> Result<()> {
        let Known { demand, device, .. } = &mut self.known;
        *demand = budget.learn(demand, load, device, bands);
        let is_stuck = !is_whole && Budget::new(demand, load, device) == *budget;
        if is_stuck && !(load.lights.tracing == Tracing::Traversed && self.known.note_long_rays()) {
            let cause = "even one light at a time, the rays of this scene's transparent or traced surfaces pass more \
                         triangles than the device can follow in one go; set casts_shadows = false on the most \
                         tangled mesh, or use a GPU";
            return Err(VulkanError::BeyondDevice(cause.into()));
        }
        Ok(())
    }
}

impl Finished {
    pub fn bytes_per_pixel(&self) -> u64 {
        self.results.bytes_per_pixel
    }

    /// The picture, or the counts of each band.
    pub fn pixels(&self) -> impl Iterator<Item = &[u8]> {
        self.results.pixels.iter().map(|&it| self.read_backs.bytes(it))
    }
}
