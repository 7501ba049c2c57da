//! What the tests share.

use std::path::PathBuf;
use std::process::{Command, Output};

use glowworm::{FrameOptions, Msaa, Renderer, RendererOptions, UVec2, ValidationLog};

/// A working folder, in which the command runs with no display.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn picture(&self, name: &str) -> image::RgbaImage {
        image::open(self.path(name)).unwrap().into_rgba8()
    }

    /// What is in `subfolder`, in order.
    pub fn names(&self, subfolder: &str) -> Vec<String> {
        let entries = self.path(subfolder).read_dir().unwrap();
        let mut names: Vec<_> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `arguments` are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_glowworm"));
        command.current_dir(&self.0).args(arguments.split_whitespace());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    #[track_caller]
    pub fn succeeds(&self, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    /// Returns standard error.
    #[track_caller]
    pub fn fails(&self, arguments: &str, status: i32) -> String {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(status), 0), "{arguments}: {message}");
        message
    }
}

/// Runs `work` with options that turn validation on, which must stay silent.
pub fn validated(work: impl FnOnce(&RendererOptions)) {
    let (mut options, log) = (RendererOptions::default(), ValidationLog::default());
    options.validation = Some(log.clone());
    work(&options);
    assert_eq!(log.messages(), [""; 0]);
}

pub fn with_renderer(work: impl FnOnce(&mut Renderer)) {
    validated(|options| work(&mut Renderer::new(options).unwrap()));
}

/// No MSAA and no gizmos.
pub fn plain(width: u32, height: u32) -> FrameOptions {
    let mut options = FrameOptions::default();
    (options.size, options.msaa, options.gizmos) = (UVec2::new(width, height), Msaa::Off, false);
    options
}

/// The mean and the largest difference between two pictures' values.
pub fn difference(a: &[u8], b: &[u8]) -> (f64, u8) {
    assert_eq!(a.len(), b.len());
    let errors = || a.iter().zip(b).map(|(a, b)| a.abs_diff(*b));
    (errors().map(f64::from).sum::<f64>() / a.len() as f64, errors().max().unwrap())
}
