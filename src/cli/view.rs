//! `glowworm [SCENE]`.

use std::path::PathBuf;

use clap::{Args, ValueHint, value_parser};

use super::arguments::{DeviceArguments, FrameArguments, LoadArguments, load_failure};
use super::{Outcome, Outputs, terminal};
use crate::import::DEFAULT_SCENE;
use crate::render::Msaa;
use crate::viewer::{self, Summary, ViewerError, ViewerOptions};

#[derive(Args)]
pub struct View {
    /// A scene file, a model file or the name of a built-in scene
    #[arg(value_hint = ValueHint::FilePath, default_value = DEFAULT_SCENE)]
    scene: PathBuf,
    /// Start with an empty scene, to build one
    #[arg(long, conflicts_with_all = ["scene", "LoadArguments"])]
    new: bool,
    /// Draw this many frames without pause, then close
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    frames: Option<u32>,
    #[command(flatten)]
    load: LoadArguments,
    #[command(flatten)]
    frame: FrameArguments,
    #[command(flatten)]
    device: DeviceArguments,
}

impl View {
    /// A size that the user gave is in pixels. The default one grows with the display's scale.
    pub fn run(self, is_size_given: bool) -> Outcome {
        let Summary { frames, duration, most_device_bytes } =
            self.device.validated(&Outputs::default(), |renderer| {
                viewer::run(ViewerOptions {
                    source: (!self.new).then(|| self.scene.clone()),
                    load: self.load.options(),
                    renderer: renderer.clone(),
                    frame: self.frame.options(Msaa::X4),
                    scales_size: !is_size_given,
                    msaa: self.frame.msaa,
                    overrides: self.frame.overrides(),
                    frames: self.frames,
                    recovery: recovery_folder(),
                    uses_system_dialog: std::env::var_os("GLOWWORM_DIALOG").is_none_or(|it| it != "own"),
                    warn: |warning| terminal::warn(warning),
                })
                .map_err(|error| match error {
                    ViewerError::Load(error) => load_failure(error),
                    error => error.into(),
                })
            })?;
        if self.frames.is_none() {
            return Ok(());
        }
        let (seconds, mebibytes) = (duration.as_secs_f64(), most_device_bytes as f64 / f64::from(1 << 20));
        terminal::print(format_args!(
            "frames: {frames} in {seconds:.2} s\npeak device memory: {mebibytes:.2} MiB\n"
        ))
    }
}

fn recovery_folder() -> Option<PathBuf> {
    match std::env::var_os("GLOWWORM_RECOVERY") {
        Some(folder) => std::path::absolute(folder).ok(),
        None => {
            dirs::state_dir().or_else(dirs::data_local_dir).map(|it| it.join("glowworm").join("recovery"))
        }
    }
}
