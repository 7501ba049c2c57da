//! The event loop. It sleeps until there is input, a file changes or something has to move.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use winit::application::ApplicationHandler;
use winit::event::{DeviceEvent, DeviceId, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop};
use winit::window::WindowId;

use super::disk::{Job, Wake, rescue_at_any_ending, stem_of, write_numbered};
use super::editor::{Command, Editor, Setup};
use super::screen::Screen;
use super::{Summary, ViewerError, ViewerOptions};
use crate::render::{self, Presented, RenderError};
use crate::vulkan::{RenderDoc, VulkanError};

/// A scene that loads within this is there when the window opens, and one that fails opens none.
const QUICK_LOAD: Duration = Duration::from_millis(300);
/// Drawing is paced by the display. This paces the updates that draw nothing.
const SHORTEST_SLEEP: Duration = Duration::from_millis(8);
/// How often to ask whether pipelines and trees are ready. Asking takes a little from building them.
const WHILE_BUILDING: Duration = Duration::from_millis(30);

type Outcome = Result<(), ViewerError>;

struct App {
    options: ViewerOptions,
    editor: Editor,
    screen: Option<Screen>,
    wake: Wake,
    /// When the panels next have to run.
    update_at: Option<Instant>,
    awaits_redraw: bool,
    is_covered: bool,
    /// There if the viewer was started from RenderDoc.
    renderdoc: Option<RenderDoc>,
    capture: Option<Job<Result<PathBuf, String>>>,
    first_frame: Option<Instant>,
    summary: Summary,
    outcome: Outcome,
}

/// Returns when the window is closed and the device is gone.
pub fn run(options: ViewerOptions) -> Result<Summary, ViewerError> {
    let event_loop = event_loop().map_err(|error| ViewerError::NoDisplay(cause_of(&error)))?;
    let proxy = event_loop.create_proxy();
    // Waking fails only once the loop has ended.
    let wake: Wake = Arc::new(move || proxy.send_event(()).unwrap_or_default());
    let (source, load, recovery) = (options.source.clone(), options.load.clone(), options.recovery.clone());
    let setup = Setup { source, load, recovery, wake: wake.clone(), warn: options.warn };
    let mut editor = Editor::new(setup, options.frame);
    if let Err(error) = rescue_at_any_ending(editor.keeper()) {
        editor.warn(format!("signals will end the viewer at once: {error}"));
    }
    if options.frames.is_some() {
        editor.pass_over_orphans();
    }
    editor.preview.overrides = options.overrides;
    editor.poll_files(QUICK_LOAD)?;

    let mut app = App {
        options,
        editor,
        screen: None,
        wake,
        update_at: Some(Instant::now()),
        awaits_redraw: false,
        is_covered: false,
        renderdoc: None,
        capture: None,
        first_frame: None,
        summary: Summary::default(),
        outcome: Ok(()),
    };
    let ended = catch_unwind(AssertUnwindSafe(|| event_loop.run_app(&mut app)));
    // Who quits has been asked.
    if app.editor.requests.exit {
        app.editor.keeper().keep(None);
    }
    app.editor.keeper().end();
    let ended = ended.unwrap_or_else(|panic| resume_unwind(panic));
    app.outcome?;
    ended.map_err(|error| ViewerError::WindowSystem(cause_of(&error)))?;
    Ok(app.summary)
}

fn event_loop() -> Result<EventLoop<()>, winit::error::EventLoopError> {
    let mut builder = EventLoop::builder();
    // RenderDoc sets this variable for what it starts, and hides Wayland's surfaces from it.
    #[cfg(target_os = "linux")]
    if ["ENABLE_VULKAN_RENDERDOC_CAPTURE", "DISPLAY"].iter().all(|name| std::env::var_os(name).is_some()) {
        winit::platform::x11::EventLoopBuilderExtX11::with_x11(&mut builder);
    }
    builder.build()
}

/// winit's messages begin with a place in its source.
fn cause_of(error: &impl ToString) -> String {
    let message = error.to_string();
    let cause = message.strip_prefix("os error at ").and_then(|rest| rest.split_once(": "));
    cause.map_or(&*message, |(_, cause)| cause).trim_end_matches('.').into()
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none() {
            let opened = Screen::open(event_loop, &self.options, &mut self.editor, &self.wake);
            let outcome = opened.map(|screen| self.screen = Some(screen));
            self.renderdoc = RenderDoc::attached();
            self.stop_on_error(event_loop, outcome);
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some(screen) = self.screen.as_mut().filter(|_| !event_loop.exiting()) else { return };
        match &event {
            WindowEvent::RedrawRequested => {
                let outcome = self.draw(event_loop);
                return self.stop_on_error(event_loop, outcome);
            }
            WindowEvent::Destroyed => return event_loop.exit(),
            WindowEvent::CloseRequested => {
                self.editor.run(Command::Quit);
                // A question about saving has to be seen.
                if self.editor.dialog.is_some() {
                    screen.window.set_minimized(false);
                }
            }
            WindowEvent::DroppedFile(path) => self.editor.run(Command::Dropped(path.clone())),
            WindowEvent::Occluded(is_covered) => self.is_covered = *is_covered,
            _ => {}
        }
        if screen.take_event(&event) {
            self.update_at = Some(Instant::now());
        }
    }

    fn device_event(&mut self, _: &ActiveEventLoop, _: DeviceId, event: DeviceEvent) {
        if let DeviceEvent::MouseMotion { delta } = event
            && self.screen.as_mut().is_some_and(|screen| screen.take_mouse_motion(delta))
        {
            self.update_at = Some(Instant::now());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if !event_loop.exiting() {
            let outcome = self.step(event_loop);
            self.stop_on_error(event_loop, outcome);
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        // The surface and the clipboard have to go while the display is still connected.
        self.screen = None;
        self.finish_capture(Duration::from_secs(600));
    }
}

impl App {
    fn stop_on_error(&mut self, event_loop: &ActiveEventLoop, outcome: Outcome) {
        if outcome.is_err() {
            self.outcome = outcome;
            event_loop.exit();
        }
    }

    fn step(&mut self, event_loop: &ActiveEventLoop) -> Outcome {
        let has_shader_news =
            self.screen.as_mut().is_some_and(|screen| screen.poll_shaders(&mut self.editor));
        if self.editor.poll_files(Duration::ZERO)? | self.finish_capture(Duration::ZERO) | has_shader_news {
            self.update_at = Some(Instant::now());
        }
        // Neither a hidden window nor, on Wayland, a redraw that is held back may keep the loop turning.
        let is_held = self.awaits_redraw || self.is_hidden();
        if !is_held && self.update() {
            self.awaits_redraw = true;
            self.screen.iter().for_each(|screen| screen.window.request_redraw());
        }
        if let Some(screen) = self.screen.as_mut().filter(|_| !self.awaits_redraw) {
            let has_figures = match screen.finish(&mut self.editor) {
                Err(error) => screen.recover(error, &mut self.editor).map(|()| true)?,
                Ok(has_figures) => has_figures,
            };
            if has_figures || (screen.is_behind() && self.update_at.is_none()) {
                self.update_at = Some(Instant::now());
            }
        }
        self.serve_requests();
        if self.editor.requests.exit {
            event_loop.exit();
        }
        let shaders_due = self.screen.as_ref().and_then(Screen::shaders_due);
        let dues = [self.update_at.filter(|_| !is_held), self.editor.files_due(), shaders_due];
        let wake_at = dues.into_iter().flatten().min();
        event_loop.set_control_flow(wake_at.map_or(ControlFlow::Wait, ControlFlow::WaitUntil));
        Ok(())
    }

    fn is_hidden(&self) -> bool {
        let is_minimised = |screen: &Screen| {
            let size = screen.window.inner_size();
            size.width.min(size.height) == 0 || screen.window.is_minimized() == Some(true)
        };
        self.options.frames.is_none() && (self.is_covered || self.screen.as_ref().is_some_and(is_minimised))
    }

    /// RenderDoc's own button captures the next frame, so there has to be one.
    fn never_pauses(&self) -> bool {
        self.editor.has_scene() && (self.options.frames.is_some() || self.renderdoc.is_some())
    }

    /// Runs the panels if they are due, and returns whether a frame has to be drawn.
    fn update(&mut self) -> bool {
        let now = Instant::now();
        let never_pauses = self.never_pauses();
        let Some(screen) = self.screen.as_mut().filter(|_| self.update_at.is_some_and(|at| at <= now)) else {
            return false;
        };
        let update = screen.update(&mut self.editor);
        let shortest = if update.needs_drawing { Duration::ZERO } else { SHORTEST_SLEEP };
        let delay =
            if never_pauses { Some(Duration::ZERO) } else { update.again_after.map(|it| it.max(shortest)) };
        self.update_at = delay.and_then(|delay| now.checked_add(delay));
        update.needs_drawing || never_pauses
    }

    fn draw(&mut self, event_loop: &ActiveEventLoop) -> Outcome {
        // The window system asks for frames too, as while the window is being resized.
        let was_asked_for = std::mem::take(&mut self.awaits_redraw);
        let size = self.screen.as_ref().map(|screen| <[u32; 2]>::from(screen.window.inner_size()));
        if !was_asked_for || size != Some(self.editor.options.size.into()) {
            self.update_at = Some(Instant::now());
            self.update();
        }
        let (start, always) = (Instant::now(), self.never_pauses());
        let Some(screen) = &mut self.screen else { return Ok(()) };
        match screen.draw(&mut self.editor, always) {
            Ok(Presented::Scene) if self.editor.has_scene() => self.count_frame(start, event_loop),
            Ok(Presented::Scene | Presented::Panels) if !screen.is_behind() => {}
            Ok(_) => {
                self.update_at =
                    Some(start + if screen.is_behind() { WHILE_BUILDING } else { SHORTEST_SLEEP })
            }
            // A count of frames is not met by leaving the scene out.
            Err(error @ RenderError::Vulkan(VulkanError::OutOfMemory(_) | VulkanError::BeyondDevice(_)))
                if self.options.frames.is_some() =>
            {
                return Err(error.into());
            }
            Err(error) => {
                screen.recover(error, &mut self.editor)?;
                self.update_at = Some(start);
            }
        }
        Ok(())
    }

    fn count_frame(&mut self, start: Instant, event_loop: &ActiveEventLoop) {
        self.summary.frames = self.summary.frames.saturating_add(1);
        if Some(self.summary.frames) == self.options.frames {
            // The last frames can still fail.
            let finished = self.screen.as_mut().map_or(Ok(false), |screen| screen.finish(&mut self.editor));
            self.outcome = finished.map(drop).map_err(Into::into);
            event_loop.exit();
        }
        self.summary.duration = self.first_frame.get_or_insert(start).elapsed();
        self.summary.most_device_bytes = self.summary.most_device_bytes.max(self.editor.figures.device_bytes);
    }

    fn serve_requests(&mut self) {
        if std::mem::take(&mut self.editor.requests.screenshot)
            && let Some(picture) = self.screen.as_mut().and_then(|screen| screen.picture(&self.editor))
        {
            let png = picture
                .map_err(|error| error.to_string())
                .and_then(|it| it.to_png().map_err(|error| error.to_string()));
            let stem = stem_of(&self.editor.document.saved().origin);
            self.report("Screenshot", png.and_then(|png| write_numbered(&stem, "png", &png)));
        }
        if std::mem::take(&mut self.editor.requests.capture) {
            self.start_capture();
            self.update_at = Some(Instant::now());
        }
    }

    /// RenderDoc has to be loaded before a device is made, and slows it down. So unless it is there
    /// already, the frame is drawn once more on a device of its own.
    fn start_capture(&mut self) {
        if let Some(renderdoc) = &mut self.renderdoc {
            renderdoc.capture_next_frame();
            self.editor.notices.remark("Captured; the frame is in RenderDoc's list");
        } else if self.capture.is_none() {
            let (scene, options) = (self.editor.shown().clone(), self.editor.frame_options());
            let (renderer, stem) =
                (self.options.renderer.clone(), stem_of(&self.editor.document.saved().origin));
            self.editor.notices.remark("Capturing this frame for RenderDoc…");
            self.capture = Some(Job::start(self.wake.clone(), move || {
                let capture =
                    render::capture(&scene, &options, &renderer).map_err(|error| error.to_string())?;
                write_numbered(&stem, "rdc", &capture.bytes)
            }));
        }
    }

    fn finish_capture(&mut self, patience: Duration) -> bool {
        let Some(outcome) = self.capture.as_ref().and_then(|job| job.result(patience)) else { return false };
        self.capture = None;
        self.report("Capture", outcome);
        true
    }

    fn report(&mut self, what: &str, outcome: Result<PathBuf, String>) {
        match outcome {
            Ok(path) => self.editor.notices.remark(format_args!("{what} saved as {}", path.display())),
            Err(error) => {
                (self.options.warn)(&error);
                self.editor.notices.problem = Some(format!("{what} failed: {error}"));
            }
        }
        self.update_at = Some(Instant::now());
    }
}
