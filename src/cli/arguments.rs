//! The arguments that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint, value_parser};
use glam::UVec2;

use super::{Outcome, Outputs, WrongUsage, terminal};
use crate::glsl::ShaderFolder;
use crate::import::{self, LoadError, LoadOptions, Setting};
use crate::render::{
    Culling, FrameOptions, Msaa, Renderer, RendererOptions, ShadowRays, ShadowTracing, View,
};
use crate::scene::{Overrides, Scene, Seconds, UpAxis, limits};
use crate::vulkan::ValidationLog;

#[derive(Args)]
pub struct SceneArguments {
    /// A scene file, a model file or the name of a built-in scene
    #[arg(value_hint = ValueHint::FilePath)]
    pub scene: PathBuf,
    #[command(flatten)]
    pub load: LoadArguments,
}

#[derive(Args)]
pub struct LoadArguments {
    /// The axis that is up in a model file: z stands a Z-up model upright
    #[arg(long, value_name = "AXIS", default_value = "y", ignore_case = true, value_parser = one_of(&[("y", UpAxis::Y), ("z", UpAxis::Z)]))]
    up: UpAxis,
    /// Change a key of the scene, as in render.shadows=true, lights.0.intensity=2 or 'lights=[]'; may be repeated
    #[arg(long = "set", value_name = "KEY=VALUE")]
    settings: Vec<Setting>,
    /// Look through one of a model's own cameras, which `glowworm info` lists
    #[arg(long, value_name = "NAME|NUMBER")]
    camera: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Frame")]
pub struct FrameArguments {
    /// The picture's size in pixels
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = size)]
    pub size: UVec2,
    /// The scene time
    #[arg(long, value_name = "SECONDS", default_value = "0", allow_negative_numbers = true, value_parser = finite)]
    pub time: f64,
    /// Samples a pixel [default: 4, but 1 in bench and in the viewer on a software device; verify checks both]
    #[arg(long, value_name = "SAMPLES", value_parser = one_of(&[("1", Msaa::Off), ("4", Msaa::X4)]))]
    pub msaa: Option<Msaa>,
    /// Do not mark the lights
    #[arg(long)]
    pub no_gizmos: bool,
    /// none is the reference: every light at every pixel, every instance, and no shafts
    #[arg(long, default_value = "auto", value_parser = one_of(&Culling::NAMES))]
    pub culling: Culling,
    /// Evaluate every light at every pixel, and change nothing else
    #[arg(long)]
    no_light_culling: bool,
    /// Draw the instances that are hidden behind others too, and change nothing else
    #[arg(long)]
    no_occlusion_culling: bool,
    /// How shadows are traced: a shaft for each tile, single rays through the same BVH, or the device's ray query; auto follows --shadow-rays and --culling
    #[arg(long, default_value = "auto", value_parser = one_of(&ShadowTracing::NAMES))]
    tracing: ShadowTracing,
    /// The mean error, in levels of 255, allowed for grouping lights with no range; 0 is exact [default: the scene's, or 1]
    #[arg(long, value_name = "LEVELS", value_parser = levels)]
    light_error: Option<f32>,
    /// Average this many passes, spread over each pixel; smooths edges, shadows and alpha masks [default: the scene's, or 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=i64::from(limits::SAMPLES)))]
    samples: Option<u32>,
    /// What the picture shows
    #[arg(long, default_value = "lit", value_parser = one_of(&View::NAMES))]
    pub view: View,
}

#[derive(Args)]
#[command(next_help_heading = "Device")]
pub struct DeviceArguments {
    /// What traces shadow rays: shaders, or the device's ray query; auto takes that where a GPU has it
    #[arg(long, default_value = "auto", default_value_if("tracing", "query", "hardware"), value_parser = one_of(&ShadowRays::NAMES))]
    pub shadow_rays: ShadowRays,
    /// Take GLSL from this folder in place of the built-in, which `glowworm shaders` writes out; the viewer reloads it on save
    #[arg(long, value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    shaders: Option<PathBuf>,
    /// An index or part of a name from `glowworm devices` [default: the best]
    #[arg(long, value_name = "NAME|INDEX")]
    device: Option<String>,
    /// Run Khronos validation with synchronisation checks, and fail on any error or warning
    #[arg(long)]
    validate: bool,
}

impl SceneArguments {
    pub fn load(&self, outputs: &Outputs) -> Outcome<Scene> {
        self.load.load(&self.scene, outputs)
    }
}

impl LoadArguments {
    /// Shows progress and prints the warnings. Fails if one of `outputs` is a file of the scene.
    pub fn load(&self, source: &Path, outputs: &Outputs) -> Outcome<Scene> {
        let options = self.options();
        let loaded = terminal::with_progress(&options.progress, || import::load(source, &options))
            .map_err(load_failure)?;
        outputs.spare(&loaded.files)?;
        loaded.warnings.iter().for_each(terminal::warn);
        Ok(loaded.scene)
    }

    /// For reports, which must not pass a changed scene off as the original.
    pub fn name(&self, source: &Path) -> String {
        let flags = self
            .settings
            .iter()
            .map(Setting::flag)
            .chain(self.camera.iter().map(|it| format!("--camera {it}")));
        [source.to_string_lossy().into()].into_iter().chain(flags).collect::<Vec<_>>().join(" ")
    }

    pub fn options(&self) -> LoadOptions {
        let (settings, camera) = (self.settings.clone(), self.camera.clone());
        LoadOptions { up: self.up, settings, camera, ..LoadOptions::default() }
    }
}

pub fn load_failure(error: LoadError) -> Box<dyn std::error::Error> {
    if error.is_wrong_usage { WrongUsage(error.to_string()).into() } else { error.into() }
}

impl FrameArguments {
    /// `scene`, with the settings that flags override.
    pub fn applied_to(&self, mut scene: Scene) -> Scene {
        self.overrides().apply(&mut scene.render);
        scene
    }

    pub fn overrides(&self) -> Overrides {
        Overrides { light_error: self.light_error, samples: self.samples }
    }

    /// `msaa` is used where the flag is absent.
    pub fn options(&self, msaa: Msaa) -> FrameOptions {
        FrameOptions {
            size: self.size,
            time: Seconds(self.time),
            msaa: self.msaa.unwrap_or(msaa),
            gizmos: !self.no_gizmos,
            culling: self.culling,
            light_culling: !self.no_light_culling,
            occlusion_culling: !self.no_occlusion_culling,
            tracing: self.tracing,
            view: self.view,
            camera: None,
        }
    }
}

/// `GLOWWORM_CACHE`, where an empty one means none, or else the system's place for caches.
fn cache_folder() -> Option<std::path::PathBuf> {
    match std::env::var_os("GLOWWORM_CACHE") {
        Some(folder) => (!folder.is_empty()).then(|| folder.into()),
        None => dirs::cache_dir().map(|caches| caches.join("glowworm")),
    }
}

impl DeviceArguments {
    /// Runs `work`, which must drop its renderer, and then fails if validation has said anything.
    pub fn validated<T>(
        &self,
        outputs: &Outputs,
        work: impl FnOnce(&RendererOptions) -> Outcome<T>,
    ) -> Outcome<T> {
        if let Some(folder) = &self.shaders {
            outputs.spare(ShaderFolder::read(folder)?.files())?;
        }
        let options = RendererOptions {
            device: self.device.clone(),
            validation: self.validate.then(ValidationLog::default),
            shadow_rays: self.shadow_rays,
            shaders: self.shaders.clone(),
            pipeline_cache: cache_folder(),
            ..RendererOptions::default()
        };
        let outcome = work(&options);
        let messages = options.validation.map(|log| log.messages()).unwrap_or_default();
        messages.iter().for_each(|message| terminal::tell(format_args!("validation: {message}")));
        match outcome {
            Ok(_) if !messages.is_empty() => Err("the validation layer reported the problems above".into()),
            outcome => outcome,
        }
    }

    /// As [`Self::validated`], with a renderer that needs no display.
    pub fn with_renderer<T>(
        &self,
        outputs: &Outputs,
        work: impl FnOnce(&mut Renderer) -> Outcome<T>,
    ) -> Outcome<T> {
        self.validated(outputs, |options| {
            let mut renderer = Renderer::new(options)?;
            let outcome = work(&mut renderer);
            renderer.take_warnings().iter().for_each(terminal::warn);
            outcome
        })
    }
}

/// The name of a file to write. Any other extension could be a slip that overwrites a scene or a model.
pub fn path_ending_in(wanted: &'static [&str]) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| match path.extension() {
        Some(extension) if !wanted.iter().any(|it| extension.eq_ignore_ascii_case(it)) => {
            let (last, others) = wanted.split_last().unwrap_or((&"", &[]));
            let others =
                if others.is_empty() { String::new() } else { format!(".{} or ", others.join(", .")) };
            Err(format!("the name must end in {others}.{last}"))
        }
        _ => Ok(path),
    })
}

pub fn finite(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or_else(|| "expected a finite number".into())
}

pub fn not_negative(text: &str) -> Result<f64, String> {
    finite(text)
        .ok()
        .filter(|number| (0.0..=1e9).contains(number))
        .ok_or_else(|| "expected a number from 0 to 1e9".into())
}

fn levels(text: &str) -> Result<f32, String> {
    text.parse()
        .ok()
        .filter(|levels| (0.0..=255.0).contains(levels))
        .ok_or_else(|| "expected a number from 0 to 255".into())
}

fn one_of<T: Copy + Send + Sync>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(|chosen| {
        choices
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&chosen))
            .map(|(_, value)| *value)
            .ok_or("not a choice")
    })
}

fn size(text: &str) -> Result<UVec2, String> {
    let side = |text: &str| text.trim().parse().ok().filter(|side| (1..=limits::PICTURE_SIDE).contains(side));
    let sides = text.split_once(['x', 'X', '×']).and_then(|(width, height)| side(width).zip(side(height)));
    sides.map(UVec2::from).ok_or_else(|| {
        format!("expected WIDTHxHEIGHT, such as 1280x720, each from 1 to {}", limits::PICTURE_SIDE)
    })
}
