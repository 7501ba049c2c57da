//! Drawing into a program's own window, under an X server of its own.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::Arc;

use glowworm::winit::application::ApplicationHandler;
use glowworm::winit::dpi::PhysicalSize;
use glowworm::winit::event::WindowEvent;
use glowworm::winit::event_loop::{ActiveEventLoop, EventLoop};
use glowworm::winit::platform::x11::EventLoopBuilderExtX11;
use glowworm::winit::window::{Window, WindowId};
use glowworm::{RenderError, Scene, WindowRenderer};
use x11rb::protocol::xproto::{ConnectionExt, ImageFormat};

use crate::support::{difference, plain, validated};

const IS_INSIDE: &str = "GLOWWORM_TEST_HAS_ITS_DISPLAY";

/// winit takes its display from the environment, so the test runs itself again with one.
#[test]
fn one_call_fills_the_window_with_the_picture_at_any_size() {
    if std::env::var_os(IS_INSIDE).is_some() {
        return EventLoop::builder()
            .with_x11()
            .with_any_thread(true)
            .build()
            .unwrap()
            .run_app(&mut Program)
            .unwrap();
    }
    let mut server = Command::new("Xvfb");
    server.args("-displayfd 1 -screen 0 640x480x24 -nolisten tcp -noreset".split(' '));
    let mut server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is installed");
    let mut number = String::new();
    BufReader::new(server.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();

    let mut again = Command::new(std::env::current_exe().unwrap());
    again.args(["own_window::", "--nocapture"]).env(IS_INSIDE, "1");
    let output = again.env("DISPLAY", format!(":{}", number.trim())).output();
    // Asked and not killed, it clears its socket away.
    Command::new("sh").args(["-c", &format!("kill {}", server.id())]).status().unwrap();
    server.wait().unwrap();
    let output = output.unwrap();
    let [told, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success() && told.matches("compared").count() == 3, "{told}{errors}");
}

struct Program;

impl ApplicationHandler for Program {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        let window = Arc::new(event_loop.create_window(Window::default_attributes()).unwrap());
        validated(|options| {
            let mut screen = WindowRenderer::new(window.clone(), options).unwrap();
            // The last two need new pipelines, and longer lists of lights than the first frame has room for.
            for (name, width, height) in [("cubes", 160, 90), ("lesson-7", 100, 120), ("field-16k", 100, 120)]
            {
                _ = window.request_inner_size(PhysicalSize::new(width, height));
                let mut scene = Scene::built_in(name).unwrap();
                screen.draw(&scene, &plain(1, 1)).unwrap();
                let expected = screen.renderer().render(&scene, &plain(width, height)).unwrap();
                assert_shows(&window, expected.pixels());
                println!("compared {name}");

                scene.render.exposure = f32::NAN;
                assert!(matches!(screen.draw(&scene, &plain(1, 1)), Err(RenderError::Scene(_))));
            }
        });
        event_loop.exit();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
}

/// The server may take a moment to show what was presented.
fn assert_shows(window: &Window, expected: &[[u8; 3]]) {
    let ((x, _), id, size) =
        (x11rb::connect(None).unwrap(), u64::from(window.id()) as u32, window.inner_size());
    let is_shown = |_| {
        std::thread::sleep(std::time::Duration::from_millis(20));
        let image =
            x.get_image(ImageFormat::Z_PIXMAP, id, 0, 0, size.width as u16, size.height as u16, u32::MAX);
        let data = image.unwrap().reply().unwrap().data;
        let shown: Vec<_> =
            data.as_chunks().0.iter().flat_map(|&[blue, green, red, _]| [red, green, blue]).collect();
        difference(&shown, expected.as_flattened()).1 <= 1
    };
    assert!((0..1000).any(is_shown), "the window shows another picture");
}
