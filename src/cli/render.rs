//! `glowworm render`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::Outcome;
use super::arguments::{
    DeviceArguments, FrameArguments, SceneArguments, check_output, path_ending_in, write_output,
};
use crate::render::Msaa;

#[derive(Args)]
#[command(after_help = "\
Examples:
  glowworm render cubes -o cubes.png
  glowworm render day --time 5 --size 1920x1080 --no-gizmos -o morning.png
  glowworm render cubes --set render.shadows=true --set lights.0.intensity=2 -o shadows.png
  glowworm render scan.obj --up z --view normals -o normals.png")]
pub struct Render {
    #[command(flatten)]
    scene: SceneArguments,
    /// The picture to write
    #[arg(short, long, value_name = "FILE.png", value_hint = ValueHint::FilePath, value_parser = path_ending_in("png"))]
    output: PathBuf,
    #[command(flatten)]
    frame: FrameArguments,
    #[command(flatten)]
    device: DeviceArguments,
}

impl Render {
    pub fn run(self) -> Outcome {
        check_output(&self.output)?;
        let scene = self.frame.applied_to(self.scene.load()?);
        self.device.with_renderer(|renderer| {
            let picture = renderer.render(&scene, &self.frame.options(Msaa::X4))?;
            write_output(&self.output, &picture.to_png()?)
        })
    }
}
