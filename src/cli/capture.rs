//! `glowworm capture`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::arguments::{DeviceArguments, FrameArguments, SceneArguments, path_ending_in};
use super::{Outcome, Outputs, terminal, write_output};
use crate::render::{self, Msaa};

#[derive(Args)]
#[command(after_help = "\
Examples:
  glowworm capture cubes -o frame.rdc && qrenderdoc frame.rdc
  glowworm capture field-1k --time 2 --msaa 1 -o culling.rdc")]
pub struct Capture {
    #[command(flatten)]
    scene: SceneArguments,
    /// The capture to write
    #[arg(short, long, value_name = "FILE.rdc", value_hint = ValueHint::FilePath, value_parser = path_ending_in(&["rdc"]))]
    output: PathBuf,
    #[command(flatten)]
    frame: FrameArguments,
    #[command(flatten)]
    device: DeviceArguments,
}

impl Capture {
    pub fn run(self) -> Outcome {
        let outputs = Outputs::new([&self.output])?;
        let scene = self.frame.applied_to(self.scene.load(&outputs)?);
        self.device.validated(&outputs, |options| {
            let capture = render::capture(&scene, &self.frame.options(Msaa::X4), options)?;
            capture.warnings.iter().for_each(terminal::warn);
            write_output(&self.output, &capture.bytes)
        })
    }
}
