//! Draws a scene into a window that the program owns. Space switches the shadows, and Escape closes it.
//!
//! `cargo run --release --example own_window -- [SCENE]`

use std::error::Error;
use std::sync::Arc;
use std::time::Instant;

use glowworm::winit::application::ApplicationHandler;
use glowworm::winit::event::WindowEvent;
use glowworm::winit::event_loop::{ActiveEventLoop, EventLoop};
use glowworm::winit::keyboard::{Key, NamedKey};
use glowworm::winit::window::{Window, WindowId};
use glowworm::{FrameOptions, RendererOptions, Scene, Seconds, WindowRenderer};

struct App {
    scene: Scene,
    start: Instant,
    screen: Option<(Arc<Window>, WindowRenderer)>,
    outcome: Result<(), Box<dyn Error>>,
}

fn main() -> Result<(), Box<dyn Error>> {
    let scene = Scene::load(std::env::args_os().nth(1).unwrap_or("orbit".into()))?.scene;
    let mut app = App { scene, start: Instant::now(), screen: None, outcome: Ok(()) };
    EventLoop::new()?.run_app(&mut app)?;
    app.outcome
}

fn open(event_loop: &ActiveEventLoop) -> Result<(Arc<Window>, WindowRenderer), Box<dyn Error>> {
    let window =
        Arc::new(event_loop.create_window(Window::default_attributes().with_title("My own window"))?);
    let renderer = WindowRenderer::new(window.clone(), &RendererOptions::default())?;
    Ok((window, renderer))
}

impl ApplicationHandler for App {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.outcome = open(event_loop).map(|screen| self.screen = Some(screen));
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let Some((window, renderer)) = &mut self.screen else { return };
        match event {
            WindowEvent::RedrawRequested if self.outcome.is_ok() => {
                let mut options = FrameOptions::default();
                options.time = Seconds(self.start.elapsed().as_secs_f64());
                self.outcome = renderer.draw(&self.scene, &options).map_err(Into::into);
                window.request_redraw();
            }
            WindowEvent::KeyboardInput { event, .. } if event.state.is_pressed() => match event.logical_key {
                Key::Named(NamedKey::Space) => self.scene.render.shadows ^= true,
                Key::Named(NamedKey::Escape) => event_loop.exit(),
                _ => {}
            },
            WindowEvent::CloseRequested => event_loop.exit(),
            _ => {}
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        if self.outcome.is_err() {
            event_loop.exit();
        }
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
