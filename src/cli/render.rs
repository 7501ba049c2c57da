//! `glowworm render`.

use std::path::PathBuf;

use clap::{Args, ValueHint};

use super::Outcome;
use super::arguments::{
    DeviceArguments, FrameArguments, SceneArguments, check_output, path_ending_in, write_output,
};
use crate::render::{Kept, Msaa};

#[derive(Args)]
#[command(after_help = "\
Examples:
  glowworm render cubes -o cubes.png
  glowworm render day --time 5 --size 1920x1080 --no-gizmos -o morning.png
  glowworm render cubes --set render.shadows=true --set lights.0.intensity=2 -o shadows.png
  glowworm render car.glb --set environment.map=sky.hdr --transparent -o car.exr
  glowworm render scan.obj --up z --view normals -o normals.png")]
pub struct Render {
    #[command(flatten)]
    scene: SceneArguments,
    /// The picture to write: .png as displayed, or .exr for linear light before tone mapping
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = path_ending_in(&["png", "exr"]))]
    output: PathBuf,
    /// Give the background an alpha of 0
    #[arg(long)]
    transparent: bool,
    #[command(flatten)]
    frame: FrameArguments,
    #[command(flatten)]
    device: DeviceArguments,
}

impl Render {
    pub fn run(self) -> Outcome {
        check_output(&self.output)?;
        let scene = self.frame.applied_to(self.scene.load()?);
        let light = self.output.extension().is_some_and(|it| it.eq_ignore_ascii_case("exr"));
        let (options, kept) = (self.frame.options(Msaa::X4), Kept { light, alpha: self.transparent });
        self.device.with_renderer(|renderer| {
            let bytes = match kept {
                Kept { light: true, .. } => renderer.render_floats(&scene, &options, kept)?.into_exr()?,
                Kept { alpha: true, .. } => renderer.render_floats(&scene, &options, kept)?.into_png()?,
                _ => renderer.render(&scene, &options)?.to_png()?,
            };
            write_output(&self.output, &bytes)
        })
    }
}
