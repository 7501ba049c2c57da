//! An X server with no window manager, a working folder, and the viewer in them.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use image::RgbImage;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{self, ClientMessageEvent, ConnectionExt, EventMask, ImageFormat, PropMode};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::{Running, eventually, glowworm, require, succeeds};

pub struct Desktop {
    x: RustConnection,
    display: String,
    folder: tempfile::TempDir,
    server: Running,
}

pub struct Viewer<'a> {
    desktop: &'a Desktop,
    pub process: Running,
    window: u32,
}

impl Desktop {
    pub fn new() -> Self {
        Self::in_folder(tempfile::tempdir().unwrap())
    }

    /// Ends the X server under its clients, and starts another.
    pub fn restarted(self) -> Self {
        drop(self.server);
        Self::in_folder(self.folder)
    }

    fn in_folder(folder: tempfile::TempDir) -> Self {
        let arguments = "-displayfd 1 -screen 0 1700x1300x24 -nolisten tcp -noreset".split(' ');
        let mut server =
            Running::start(Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()));
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        let display = format!(":{}", number.trim());
        let (x, _) = x11rb::connect(Some(&display)).unwrap();
        Self { x, display, folder, server }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    /// Empty if there is no such file.
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = glowworm();
        command.args(arguments.split(' ')).current_dir(&self.folder);
        command.env("DISPLAY", &self.display).env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    /// What `glowworm render` makes of `arguments`, with no MSAA.
    pub fn render(&self, arguments: &str) -> RgbImage {
        succeeds(&mut self.command(&format!("render {arguments} --msaa 1 -o rendered.png")));
        image::open(self.path("rendered.png")).unwrap().into_rgb8()
    }

    /// At 800×600, with validation.
    pub fn view(&self, scene: &str) -> Viewer<'_> {
        self.start(&mut self.command(&format!("{scene} --size 800x600 --msaa 1 --validate")))
    }

    /// With no window manager, the viewer has to take the keyboard itself.
    pub fn start(&self, command: &mut Command) -> Viewer<'_> {
        self.xdotool("mousemove 1690 1290");
        let log = |name| File::create(self.path(name)).unwrap();
        let mut process = Running::start(command.stdout(log("stdout")).stderr(log("stderr")));
        let window = eventually(|| {
            assert!(!process.has_ended(), "{}", self.read("stderr"));
            self.xdotool("search --onlyvisible --name Glowworm").parse().map_err(|_| "no window".into())
        });
        eventually(|| {
            require(self.x.get_input_focus().unwrap().reply().unwrap().focus == window, "no focus")
        });
        Viewer { desktop: self, process, window }
    }

    fn xdotool(&self, words: &str) -> String {
        let output = Command::new("xdotool").args(words.split(' ')).env("DISPLAY", &self.display).output();
        String::from_utf8_lossy(&output.expect("xdotool is installed").stdout).trim().into()
    }

    fn atom(&self, name: &str) -> u32 {
        self.x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    fn root(&self) -> u32 {
        self.x.setup().roots[0].root
    }
}

impl Viewer<'_> {
    /// Runs xdotool. The window is at the screen's corner, so their coordinates are the same.
    pub fn act(&self, words: &str) {
        self.desktop.xdotool(&words.replace("WINDOW", &self.window.to_string()));
    }

    pub fn click(&self, [x, y]: [u32; 2]) {
        self.act(&format!("mousemove {x} {y} click 1"));
    }

    pub fn drag(&self, button: u8, [x, y]: [u32; 2], [to_x, to_y]: [u32; 2]) {
        self.act(&format!("mousemove {x} {y} mousedown {button} mousemove {to_x} {to_y} mouseup {button}"));
    }

    /// Types into the field at `at`.
    pub fn enter(&self, at: [u32; 2], text: &str) {
        self.click(at);
        self.type_line(text);
    }

    pub fn type_line(&self, text: &str) {
        self.act(&format!("type {text}"));
        self.act("key Return");
    }

    pub fn pointer(&self) -> [i16; 2] {
        let reply = self.desktop.x.query_pointer(self.desktop.root()).unwrap().reply().unwrap();
        [reply.root_x, reply.root_y]
    }

    pub fn title(&self) -> String {
        self.desktop.xdotool(&format!("getwindowname {}", self.window))
    }

    #[track_caller]
    pub fn is_titled(&self, scene: &str) {
        eventually(|| require(self.title() == format!("{scene} - Glowworm"), self.title()));
    }

    /// What is on the screen from its corner.
    pub fn screen(&self, width: u32, height: u32) -> RgbImage {
        let request = self.desktop.x.get_image(
            ImageFormat::Z_PIXMAP,
            self.desktop.root(),
            0,
            0,
            width as u16,
            height as u16,
            !0,
        );
        let data = request.unwrap().reply().unwrap().data;
        let pixels = data.as_chunks().0.iter().flat_map(|&[blue, green, red, _]| [red, green, blue]);
        RgbImage::from_raw(width, height, pixels.collect()).unwrap()
    }

    pub fn pixel(&self, [x, y]: [u32; 2]) -> [u8; 3] {
        self.screen(x + 1, y + 1).get_pixel(x, y).0
    }

    /// Waits until the pixel is within 2 levels of `expected`.
    #[track_caller]
    pub fn shows(&self, at: [u32; 2], expected: [u8; 3]) {
        eventually(|| {
            let found = self.pixel(at);
            let is_near = found.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 2);
            require(
                is_near,
                format!("{found:?} at {at:?}, not {expected:?}; {}", self.desktop.read("stderr")),
            )
        });
    }

    /// Waits until the whole window is `expected`.
    #[track_caller]
    pub fn shows_picture(&self, expected: &RgbImage) {
        eventually(|| {
            require(self.screen(expected.width(), expected.height()) == *expected, "another picture")
        });
    }

    fn send(&self, message: &str, data: [u32; 5]) {
        let event = ClientMessageEvent::new(32, self.window, self.desktop.atom(message), data);
        self.desktop.x.send_event(false, self.window, EventMask::NO_EVENT, event).unwrap().check().unwrap();
    }

    /// As a window manager's close button does.
    pub fn ask_to_close(&self) {
        self.send("WM_PROTOCOLS", [self.desktop.atom("WM_DELETE_WINDOW"), 0, 0, 0, 0]);
    }

    /// As a file manager does, by the XDND protocol.
    pub fn drop_file(&self, path: &Path) {
        let (x, source) = (&self.desktop.x, self.desktop.x.generate_id().unwrap());
        let class = xproto::WindowClass::INPUT_ONLY;
        x.create_window(0, source, self.desktop.root(), 0, 0, 1, 1, 0, class, 0, &Default::default())
            .unwrap();
        x.set_selection_owner(source, self.desktop.atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        self.send("XdndEnter", [source, 5 << 24, self.desktop.atom("text/uri-list"), 0, 0]);
        self.send("XdndPosition", [source, 0, 500 << 16 | 300, 0, self.desktop.atom("XdndActionCopy")]);
        let asked = eventually(|| match x.poll_for_event().unwrap() {
            Some(Event::SelectionRequest(request)) => Ok(request),
            _ => Err("the window did not ask what is being dragged".into()),
        });
        let xproto::SelectionRequestEvent { time, requestor, selection, target, property, .. } = asked;
        let list = format!("file://{}\r\n", path.display());
        x.change_property8(PropMode::REPLACE, requestor, property, target, list.as_bytes()).unwrap();
        let (response_type, sequence) = (xproto::SELECTION_NOTIFY_EVENT, 0);
        let answer = xproto::SelectionNotifyEvent {
            response_type,
            sequence,
            time,
            requestor,
            selection,
            target,
            property,
        };
        x.send_event(false, requestor, EventMask::NO_EVENT, answer).unwrap();
        self.send("XdndDrop", [source, 0, 0, 0, 0]);
    }

    /// Waits for exit status 0, which also means that validation was silent.
    #[track_caller]
    pub fn ends_well(mut self) {
        eventually(|| require(self.process.has_ended(), "it is still running"));
        assert!(self.process.0.wait().unwrap().success(), "{}", self.desktop.read("stderr"));
    }

    #[track_caller]
    pub fn quit(self) {
        self.act("key ctrl+q");
        self.ends_well();
    }
}
