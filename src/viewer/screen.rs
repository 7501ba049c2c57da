//! The window: runs the panels, and draws a frame when it would differ from the last.

use std::sync::Arc;
use std::time::{Duration, Instant};

use egui::epaint::ClippedShape;
use egui::{FullOutput, ViewportId};
use glam::UVec2;
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event::{ElementState, MouseButton, WindowEvent};
use winit::event_loop::ActiveEventLoop;
use winit::window::Window;

use super::disk::{Chooser, Wake};
use super::editor::Editor;
use super::live_shaders::LiveShaders;
use super::pointer_lock::PointerLock;
use super::state::SampleProgress;
use super::ui::Panels;
use super::{ViewerError, ViewerOptions, focus, input};
use crate::render::{
    FrameOptions, Msaa, Overlay, Picture, Presented, Redraw, RenderError, RendererOptions, WindowRenderer,
    sample_count,
};
use crate::scene::Scene;
use crate::vulkan::{DeviceKind, VulkanError};

/// The largest texture that every Vulkan device allows.
const LARGEST_ATLAS: usize = 4096;
/// Samples are added only after this long without a change, so that none holds up the next step of a drag.
const STILLNESS: Duration = Duration::from_millis(100);

/// The version of the scene and the options: all that the picture under the panels depends on.
type Subject = (u64, FrameOptions);

pub struct Screen {
    /// `None` only while it is being replaced.
    renderer: Option<WindowRenderer>,
    renderer_options: RendererOptions,
    shaders: Option<LiveShaders>,
    egui: egui_winit::State,
    panels: Panels,
    pointer: PointerLock,
    overlay: Overlay,
    shapes: Vec<ClippedShape>,
    title: String,
    drawn: Option<Subject>,
    /// Whether that was drawn with its figures.
    has_figures: bool,
    drawn_at: Instant,
    /// Whether the frames since then have added samples to it.
    is_sampling: bool,
    /// The scene's frames that this device has finished since it was made after a loss.
    frames_since_loss: Option<u32>,
    /// What was too much for the device. The panels are drawn alone until it changes.
    refused: Option<Subject>,
    pub window: Arc<Window>,
}

pub struct Update {
    pub needs_drawing: bool,
    /// When to update again if nothing happens before.
    pub again_after: Option<Duration>,
}

impl Screen {
    pub fn open(
        event_loop: &ActiveEventLoop,
        options: &ViewerOptions,
        editor: &mut Editor,
        wake: &Wake,
    ) -> Result<Self, ViewerError> {
        let UVec2 { x, y } = options.frame.size;
        let size: Size =
            if options.scales_size { LogicalSize::new(x, y).into() } else { PhysicalSize::new(x, y).into() };
        let title = title(editor);
        let attributes = Window::default_attributes().with_title(&title).with_inner_size(size);
        #[cfg(target_os = "linux")]
        let attributes = winit::platform::wayland::WindowAttributesExtWayland::with_name(
            attributes, "glowworm", "glowworm",
        );
        let window = event_loop
            .create_window(attributes)
            .map_err(|error| ViewerError::WindowSystem(error.to_string()))?;
        focus::take_if_unmanaged(&window);
        editor.use_chooser(options.uses_system_dialog.then(|| Chooser::over(&window)).flatten());
        let window = Arc::new(window);
        let mut renderer_options = options.renderer.clone();
        // A count of frames is not met with other shaders, so there an error ends the viewer.
        let live_folder = renderer_options.shaders.take_if(|_| options.frames.is_none());
        let mut shaders = live_folder.map(|folder| LiveShaders::new(folder, wake.clone()));
        let mut renderer =
            WindowRenderer::new(window.clone(), &renderer_options).map_err(RenderError::from)?;
        shaders.iter_mut().for_each(|it| it.load(renderer.renderer(), editor));

        let device = renderer.renderer.device();
        let affordable = if device.kind == DeviceKind::Software { Msaa::Off } else { Msaa::X4 };
        editor.options.msaa = options.msaa.unwrap_or(affordable);
        editor.figures.device_name = device.name.clone();
        editor.figures.has_ray_query = renderer.renderer.has_ray_query();
        let context = egui::Context::default();
        let scale = Some(window.scale_factor() as f32);
        Ok(Self {
            renderer: Some(renderer),
            renderer_options,
            shaders,
            panels: Panels::new(&context),
            egui: egui_winit::State::new(
                context,
                ViewportId::ROOT,
                &window,
                scale,
                None,
                Some(LARGEST_ATLAS),
            ),
            pointer: PointerLock::default(),
            overlay: Overlay::default(),
            shapes: Vec::new(),
            title,
            drawn: None,
            has_figures: false,
            drawn_at: Instant::now(),
            is_sampling: false,
            frames_since_loss: None,
            refused: None,
            window,
        })
    }

    /// Returns whether the panels have to be run again.
    pub fn take_event(&mut self, event: &WindowEvent) -> bool {
        match event {
            WindowEvent::CursorMoved { position, .. } => {
                if let Some(moved) = self.pointer.moved_to(&self.window, *position) {
                    return self.egui.on_mouse_motion(moved);
                }
            }
            // At once, and not a slow frame later.
            WindowEvent::MouseInput { button: MouseButton::Right, state: ElementState::Released, .. }
            | WindowEvent::Focused(false) => self.pointer.set(&self.window, false),
            _ => {}
        }
        self.egui.on_window_event(&self.window, event).repaint
    }

    /// As [`Self::take_event`].
    pub fn take_mouse_motion(&mut self, moved: (f64, f64)) -> bool {
        self.pointer.is_locked() && self.egui.on_mouse_motion(moved)
    }

    /// Runs the panels on the input that has come.
    pub fn update(&mut self, editor: &mut Editor) -> Update {
        let size = self.window.inner_size();
        editor.options.size = UVec2::new(size.width, size.height).max(UVec2::ONE);
        let moves_after = editor.tick(Instant::now());
        editor.figures.samples = self.samples(editor);

        let context = self.egui.egui_ctx().clone();
        let mut output = FullOutput::default();
        let mut repaint_after = Duration::MAX;
        for input in input::one_step_at_a_time(self.egui.take_egui_input(&self.window)) {
            let pass = context.run_ui(input, |ui| self.panels.show(ui, editor));
            repaint_after =
                pass.viewport_output.get(&ViewportId::ROOT).map_or(Duration::MAX, |it| it.repaint_delay);
            output.append(pass);
        }
        let FullOutput { platform_output, textures_delta, shapes, pixels_per_point, .. } = output;
        self.egui.handle_platform_output(&self.window, platform_output);
        self.pointer.set(&self.window, self.panels.is_looking_around() && self.window.has_focus());
        let panels_changed = shapes != self.shapes || !textures_delta.is_empty();
        if panels_changed {
            self.overlay.update(
                context.tessellate(shapes.clone(), pixels_per_point),
                textures_delta,
                pixels_per_point,
            );
            self.shapes = shapes;
        }
        if self.title != title(editor) {
            self.title = title(editor);
            self.window.set_title(&self.title);
        }
        let sample_in = self.next_sample_in(editor);
        let again_after = moves_after.or((repaint_after < Duration::MAX).then_some(repaint_after));
        let is_due = self.is_outdated(editor) || self.is_behind() || sample_in == Some(Duration::ZERO);
        Update {
            needs_drawing: panels_changed || is_due,
            again_after: again_after.into_iter().chain(sample_in).min(),
        }
    }

    fn samples(&self, editor: &Editor) -> Option<SampleProgress> {
        let (window, scene) = (self.renderer.as_ref().filter(|_| self.refused.is_none())?, editor.drawn());
        let all = sample_count(scene, &editor.options);
        let done =
            if self.is_outdated(editor) { 0 } else { all - window.samples_left(scene, &editor.options) };
        (all > 1).then_some(SampleProgress { done, all })
    }

    /// `None` if the picture has all its samples.
    fn next_sample_in(&self, editor: &Editor) -> Option<Duration> {
        self.samples(editor).filter(|it| it.done < it.all)?;
        let still_for = if self.is_outdated(editor) { Duration::ZERO } else { self.drawn_at.elapsed() };
        Some(STILLNESS.saturating_sub(still_for))
    }

    /// Takes up shaders that have been saved. Returns whether the panels have to be run again.
    pub fn poll_shaders(&mut self, editor: &mut Editor) -> bool {
        let (Some(shaders), Some(window)) = (&mut self.shaders, &mut self.renderer) else { return false };
        let has_changed = shaders.has_changed();
        if has_changed {
            shaders.load(window.renderer(), editor);
            (self.drawn, self.refused) = (None, None);
        }
        shaders.tell_problem(window.renderer(), editor) || has_changed
    }

    /// When [`Self::poll_shaders`] has to be called even if nothing wakes the event loop.
    pub fn shaders_due(&self) -> Option<Instant> {
        self.shaders.as_ref()?.due()
    }

    fn is_outdated(&self, editor: &Editor) -> bool {
        self.drawn != Some(subject(editor)) || (editor.layout.shows_figures && !self.has_figures)
    }

    /// Whether the picture that was last asked for is still to come.
    pub fn is_behind(&self) -> bool {
        self.renderer.as_ref().is_some_and(WindowRenderer::is_behind)
    }

    /// Draws the panels, and the scene too if it has changed, lacks samples, or `always` says so.
    pub fn draw(&mut self, editor: &mut Editor, always: bool) -> Result<Presented, RenderError> {
        let adds_sample = match self.samples(editor) {
            Some(_) if self.is_outdated(editor) => false,
            Some(_) if self.is_behind() => self.is_sampling,
            Some(_) => always || self.next_sample_in(editor) == Some(Duration::ZERO),
            None => false,
        };
        let redraw = match always || self.is_outdated(editor) || self.is_behind() {
            _ if adds_sample => Redraw::NextSample,
            true if editor.layout.shows_figures => Redraw::SceneAndFigures,
            true => Redraw::Scene,
            false => Redraw::Panels,
        };
        let Some(window) = &mut self.renderer else { return Ok(Presented::Nothing) };
        let subject = subject(editor);
        let presented = if self.refused.is_some_and(|refused| is_as_costly(refused, subject)) {
            window.present(
                &Scene::default(),
                &FrameOptions { msaa: Msaa::Off, ..subject.1 },
                &self.overlay,
                redraw,
            )?
        } else {
            if self.refused.take().is_some() {
                editor.notices.problem = None;
            }
            window.present(editor.drawn(), &subject.1, &self.overlay, redraw)?
        };
        if redraw != Redraw::Panels {
            self.is_sampling = adds_sample;
        }
        if presented == Presented::Scene && !adds_sample {
            (self.drawn, self.has_figures) = (Some(subject), redraw == Redraw::SceneAndFigures);
            self.drawn_at = Instant::now();
        }
        window.renderer.take_warnings().into_iter().for_each(|warning| editor.warn(warning));
        self.read_figures(editor);
        Ok(presented)
    }

    /// Goes on with a new device after a loss, or after a frame that was too much for the device, so that the
    /// edit can be undone. Any other error is handed back.
    pub fn recover(&mut self, error: RenderError, editor: &mut Editor) -> Result<(), RenderError> {
        let is_too_much = match error {
            RenderError::Vulkan(VulkanError::OutOfMemory(_) | VulkanError::BeyondDevice(_)) => true,
            // A second loss before any frame has finished is the scene's doing.
            RenderError::Vulkan(VulkanError::DeviceLost(_)) => self.frames_since_loss.replace(0) == Some(0),
            _ => return Err(error),
        };
        if is_too_much && self.refused.is_some() {
            return Err(error);
        }
        // The frame was abandoned with its window image, and a window has one swapchain at a time.
        self.renderer = None;
        let window = self.renderer.insert(WindowRenderer::new(self.window.clone(), &self.renderer_options)?);
        self.shaders.iter_mut().for_each(|it| it.load(window.renderer(), editor));
        self.drawn = None;
        if is_too_much {
            self.refused = Some(subject(editor));
            editor.notices.problem = Some(format!("The scene cannot be drawn: {error}"));
        } else {
            editor.warn("the device was lost; drawing goes on with a new one".into());
        }
        Ok(())
    }

    /// Waits for the frames in flight. Returns whether that changed the figures.
    pub fn finish(&mut self, editor: &mut Editor) -> Result<bool, RenderError> {
        self.renderer.as_mut().map_or(Ok(()), WindowRenderer::finish)?;
        Ok(self.read_figures(editor))
    }

    fn read_figures(&mut self, editor: &mut Editor) -> bool {
        let Some(window) = &mut self.renderer else { return false };
        let mut reports = window.take_reports();
        reports.retain(|_| editor.has_scene());
        self.frames_since_loss = self.frames_since_loss.map(|it| it.saturating_add(reports.len() as u32));
        // A further sample is not timed, and would wipe the figures out.
        reports.retain(|report| !self.is_sampling || report.lights_in_view.is_some());
        reports.iter().for_each(|report| editor.figures.record(report));
        if !reports.is_empty() {
            editor.figures.device_bytes = window.renderer.memory_in_use();
        }
        !reports.is_empty()
    }

    /// The picture with no panels.
    pub fn picture(&mut self, editor: &Editor) -> Option<Result<Picture, RenderError>> {
        Some(self.renderer.as_mut()?.renderer.render(editor.shown(), &editor.frame_options()))
    }
}

fn subject(editor: &Editor) -> Subject {
    (editor.version(), editor.frame_options())
}

/// Whether two frames differ at most in time and camera.
fn is_as_costly((version, a): Subject, (other_version, b): Subject) -> bool {
    version == other_version && FrameOptions { time: b.time, camera: b.camera, ..a } == b
}

fn title(editor: &Editor) -> String {
    format!("{} - Glowworm", editor.name())
}
