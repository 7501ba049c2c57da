//! `glowworm render`.

mod destination;
mod encode;
mod gif;
mod palette;

use std::path::PathBuf;
use std::sync::mpsc;

use clap::{Args, ValueHint, value_parser};

use super::arguments::{DeviceArguments, FrameArguments, SceneArguments, finite, path_ending_in};
use super::{Outcome, Outputs, WrongUsage, terminal};
use crate::render::{FrameOptions, Msaa, Renderer, Sequence};
use crate::scene::Scene;
use destination::Destination;
use encode::Format;

/// Four seconds at the default rate.
const TURNTABLE_FRAMES: u32 = 120;

#[derive(Args)]
#[command(after_help = "\
Examples:
  glowworm render cubes -o cubes.png
  glowworm render day --time 5 --size 1920x1080 --no-gizmos -o morning.jpg
  glowworm render cubes --set render.shadows=true --set lights.0.intensity=2 -o shadows.png
  glowworm render car.glb --set environment.map=sky.hdr --transparent -o car.exr
  glowworm render scan.obj --up z --view normals -o normals.png
  glowworm render car.glb --turntable --size 480x360 -o car.gif
  glowworm render orbit --frames 180 -o 'orbit-###.png'
  glowworm render orbit --frames 180 -o - | ffmpeg -f image2pipe -framerate 30 -i - -pix_fmt yuv420p orbit.mp4")]
pub struct Render {
    #[command(flatten)]
    scene: SceneArguments,
    /// What to write: .png, .jpg or .gif as displayed, .exr for linear light before tone mapping, or - for PNG on
    /// standard output. In a sequence, a run of # becomes the frame's number
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, value_parser = path_ending_in(Format::EXTENSIONS))]
    output: PathBuf,
    /// Give the background an alpha of 0
    #[arg(long)]
    transparent: bool,
    /// The quality of a JPEG, from 1 to 100 [default: 95]
    #[arg(long, value_name = "PERCENT", value_parser = value_parser!(u8).range(1..=100))]
    quality: Option<u8>,
    /// Draw this many frames, from --time on [default: 1, or 120 for a turntable]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..), help_heading = "Sequence")]
    frames: Option<u32>,
    /// Frames in a second of scene time
    #[arg(long, default_value = "30", value_parser = rate, help_heading = "Sequence")]
    fps: f64,
    /// Go once round the scene in those frames, so that they loop
    #[arg(long, help_heading = "Sequence")]
    turntable: bool,
    #[command(flatten)]
    frame: FrameArguments,
    #[command(flatten)]
    device: DeviceArguments,
}

impl Render {
    pub fn run(self) -> Outcome {
        let format = Format::of(&self.output, self.transparent, self.quality).map_err(WrongUsage)?;
        let count = self.frames.or(self.turntable.then_some(TURNTABLE_FRAMES));
        let destination = Destination::new(&self.output, format, count, self.fps)?;
        let outputs = Outputs::new(destination.files_at_stake(count.unwrap_or(1)))?;
        let sequence = Sequence { turntable: self.turntable, ..Sequence::new(count.unwrap_or(1), self.fps) };
        let (scene, options) =
            (self.frame.applied_to(self.scene.load(&outputs)?), self.frame.options(Msaa::X4));
        self.device.with_renderer(&outputs, |renderer| {
            draw(renderer, &scene, &options, sequence, format, destination)
        })
    }
}

/// Each frame is encoded and written while the next is drawn.
fn draw(
    renderer: &mut Renderer,
    scene: &Scene,
    options: &FrameOptions,
    sequence: Sequence,
    format: Format,
    destination: Destination,
) -> Outcome {
    std::thread::scope(|scope| {
        let (sender, pictures) = mpsc::sync_channel(0);
        let writer = scope.spawn(move || destination.write(pictures, format, sequence.count));
        let progress = (sequence.count > 1).then(|| terminal::Steps::new("frame", sequence.count));
        for (done, (scene, options)) in (1..).zip(sequence.frames(scene, options)) {
            if sender.send(format.draw(renderer, &scene, &options)?).is_err() {
                break;
            }
            progress.iter().for_each(|progress| progress.show(done));
        }
        drop(sender);
        Ok(writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?)
    })
}

fn rate(text: &str) -> Result<f64, String> {
    let fraction = |(frames, seconds)| Ok::<_, String>(finite(frames)? / finite(seconds)?);
    let rate = text.split_once('/').map_or_else(|| finite(text), fraction).ok();
    rate.filter(|rate| (1e-6..=1e6).contains(rate))
        .ok_or_else(|| "expected a rate from 0.000001 to 1000000, such as 24 or 30000/1001".into())
}
