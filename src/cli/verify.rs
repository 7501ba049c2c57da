//! `glowworm verify`.

use std::path::PathBuf;

use clap::{Args, ValueHint, value_parser};

use super::arguments::{DeviceArguments, FrameArguments, SceneArguments, path_ending_in};
use super::{Outcome, Outputs, WrongUsage, terminal, write_output};
use crate::profile::{self, Comparison, Coverage, HEAT_DIFFERS};
use crate::render::Msaa;

#[derive(Args)]
#[command(after_help = "\
Examples:
  glowworm verify field-1k
  glowworm verify my-scene.toml --time 3 --diff difference.png
  glowworm verify field-1m --sample 2000 --seed 7")]
pub struct Verify {
    #[command(flatten)]
    scene: SceneArguments,
    /// Write the difference, magnified: 32 greys a level, red from 8 levels on, dark blue where unchecked
    #[arg(long, short = 'o', value_name = "FILE.png", value_hint = ValueHint::FilePath, value_parser = path_ending_in(&["png"]))]
    diff: Option<PathBuf>,
    /// Check about this many pixels [default: all, or a sample where all would take minutes]
    #[arg(long, value_name = "PIXELS", value_parser = value_parser!(u64).range(100..))]
    sample: Option<u64>,
    /// Check every pixel, however long it takes
    #[arg(long, conflicts_with = "sample")]
    all_pixels: bool,
    /// Chooses the sample
    #[arg(long, default_value = "0")]
    seed: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    frame: FrameArguments,
    #[command(flatten)]
    device: DeviceArguments,
}

impl Verify {
    pub fn run(self) -> Outcome {
        if self.frame.view.is_heat() {
            return Err(WrongUsage(HEAT_DIFFERS.into()).into());
        }
        let outputs = Outputs::new(&self.diff)?;
        let scene = self.frame.applied_to(self.scene.load(&outputs)?);
        let coverage = if self.all_pixels {
            Coverage::All
        } else {
            self.sample.map_or(Coverage::Practical, Coverage::Sample)
        };
        let modes = match self.frame.msaa {
            // Samples take the place of MSAA.
            _ if scene.render.samples > 1 => vec![Msaa::Off],
            Some(msaa) => vec![msaa],
            None => vec![Msaa::Off, Msaa::X4],
        };
        let comparisons = self.device.with_renderer(&outputs, |renderer| {
            let bar = terminal::Bar::new();
            let compare = |(done, &msaa): (usize, &Msaa)| {
                bar.show(
                    &format!("evaluating every light, MSAA {}", msaa.samples()),
                    done as f32 / modes.len() as f32,
                );
                profile::compare(renderer, &scene, &self.frame.options(msaa), coverage, self.seed)
            };
            Ok(modes.iter().enumerate().map(compare).collect::<Result<Vec<_>, _>>()?)
        })?;

        let (lights, passed) = (scene.light_count(), comparisons.iter().all(|each| each.passed));
        if self.json {
            terminal::print_json(
                &serde_json::json!({"lights": lights, "passed": passed, "checks": comparisons}),
            )?;
        } else {
            comparisons.iter().try_for_each(|each| terminal::print(each.describe(lights)))?;
        }
        if let Some((path, picture)) = self.diff.zip(Comparison::difference_picture(&comparisons)) {
            write_output(&path, &picture.to_png()?)?;
        }
        if passed {
            Ok(())
        } else {
            Err("the fast picture differs from the every-light picture by more than is promised".into())
        }
    }
}
