//! What the tests share.

use std::path::Path;
use std::process::{Command, Output};

use glowworm::{
    Culling, FrameOptions, Msaa, Picture, Renderer, RendererOptions, Scene, ShadowRays, UVec2, ValidationLog,
    VulkanError,
};

use crate::evidence::{Evidence, dimmed};

/// A renderer that fails its test if validation says anything, up to and including its own destruction.
pub struct Validated {
    renderer: Option<Renderer>,
    log: ValidationLog,
}

impl Validated {
    pub fn new() -> Self {
        Self::tracing_by(ShadowRays::Auto).unwrap()
    }

    fn tracing_by(rays: ShadowRays) -> Result<Self, VulkanError> {
        let log = ValidationLog::default();
        let options = with(RendererOptions::default(), |it| {
            (it.validation, it.shadow_rays) = (Some(log.clone()), rays)
        });
        Ok(Self { renderer: Some(Renderer::new(&options)?), log })
    }

    /// One for each way in which the device can trace shadow rays. `scripts/test-drivers` says where that is both.
    pub fn each_way() -> Vec<(ShadowRays, Self)> {
        let mut ways = vec![(ShadowRays::Shader, Self::tracing_by(ShadowRays::Shader).unwrap())];
        match Self::tracing_by(ShadowRays::Hardware) {
            Ok(renderer) => ways.push((ShadowRays::Hardware, renderer)),
            Err(error) => {
                let is_expected = std::env::var_os("GLOWWORM_TEST_RAY_QUERY").is_some();
                assert!(!is_expected && error.to_string().contains("no ray query"), "{error}");
            }
        }
        ways
    }

    pub fn renderer(&mut self) -> &mut Renderer {
        self.renderer.as_mut().unwrap()
    }

    pub fn render(&mut self, scene: &Scene, options: &FrameOptions) -> Picture {
        self.renderer().render(scene, options).unwrap()
    }

    pub fn every_light(&mut self, scene: &Scene, options: &FrameOptions) -> Picture {
        self.render(scene, &with(*options, |it| it.culling = Culling::None))
    }

    /// The fast picture against the every-light picture, which must be one where lost light would show.
    #[track_caller]
    pub fn errors(&mut self, scene: &Scene, options: &FrameOptions) -> Errors {
        let (errors, evidence) = self.compare(scene, options, |_| true);
        assert!(evidence.is_telling(), "this picture would hide lost light: {evidence}");
        errors
    }

    /// As [`Self::errors`], for random scenes, of which some are dark. `is_tested` picks, by their range,
    /// the lights that have to show.
    pub fn compare(
        &mut self,
        scene: &Scene,
        options: &FrameOptions,
        is_tested: fn(Option<f32>) -> bool,
    ) -> (Errors, Evidence) {
        let (fast, exact) = (self.render(scene, options), self.every_light(scene, options));
        let dimmer = self.render(&dimmed(scene, is_tested), options);
        (Errors::between(fast.pixels(), exact.pixels()), Evidence::of(exact.pixels(), dimmer.pixels()))
    }
}

impl Drop for Validated {
    fn drop(&mut self) {
        self.renderer = None;
        assert!(std::thread::panicking() || self.log.messages().is_empty(), "{:#?}", self.log.messages());
    }
}

/// The library's structures are non-exhaustive, so they are built by changing a default.
pub fn with<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

/// Saves `text` as a scene file in `folder`, and loads it.
pub fn load_text(folder: &Path, text: &str) -> Scene {
    std::fs::write(folder.join("scene.toml"), text).unwrap();
    Scene::load(folder.join("scene.toml")).unwrap().scene
}

/// No MSAA and no gizmos.
pub fn plain(width: u32, height: u32) -> FrameOptions {
    with(FrameOptions::default(), |it| {
        (it.size, it.msaa, it.gizmos) = (UVec2::new(width, height), Msaa::Off, false)
    })
}

pub fn pixel(picture: &Picture, x: u32, y: u32) -> [u8; 3] {
    picture.pixels()[(y * picture.size().x + x) as usize]
}

#[track_caller]
pub fn assert_near(actual: [u8; 3], expected: [f64; 3]) {
    let is_near =
        actual.iter().zip(expected).all(|(&actual, expected)| (f64::from(actual) - expected).abs() <= 1.0);
    assert!(is_near, "{actual:?} is not {expected:?}");
}

/// Each pixel's largest difference in any channel, in rising order.
pub struct Errors(Vec<u8>);

impl Errors {
    pub fn between(a: &[[u8; 3]], b: &[[u8; 3]]) -> Self {
        assert_eq!(a.len(), b.len());
        let errors = a
            .iter()
            .zip(b)
            .map(|(a, b)| (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap());
        Self(with(errors.collect(), |it: &mut Vec<u8>| it.sort_unstable()))
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().map(|&error| f64::from(error)).sum::<f64>() / self.0.len() as f64
    }

    pub fn percentile(&self, percent: f64) -> u8 {
        self.0[(self.0.len() as f64 * percent / 100.0).ceil() as usize - 1]
    }

    pub fn max(&self) -> u8 {
        self.percentile(100.0)
    }
}

impl std::fmt::Display for Errors {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            "mean {:.2}, 99th percentile {}, largest {}",
            self.mean(),
            self.percentile(99.0),
            self.max()
        )
    }
}

/// The command, to be run in `folder` with no display. `arguments` are split at spaces.
pub fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_glowworm"));
    command
        .current_dir(folder)
        .args(arguments.split_whitespace())
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    command
}

/// Runs the command, and returns its standard output.
#[track_caller]
pub fn succeeds(folder: &Path, arguments: &str) -> String {
    let Output { status, stdout, stderr } = command(folder, arguments).output().unwrap();
    assert!(status.success(), "{arguments}: {status}: {}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

#[track_caller]
pub fn fails(command: &mut Command, status: i32, message: &str) {
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && stderr.contains(message),
        "{command:?}: {}: {stderr}",
        output.status
    );
}
