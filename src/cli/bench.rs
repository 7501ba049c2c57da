//! `glowworm bench`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueHint, value_parser};

use super::arguments::{DeviceArguments, FrameArguments, LoadArguments, not_negative};
use super::{Outcome, Outputs, WrongUsage, terminal, write_output};
use crate::profile::{self, Baseline, BenchPlan, Report, Suite, SuitePlan, Sweep, SweepRange};
use crate::render::{Culling, FrameOptions, Msaa};
use crate::scene::limits;

/// How long a frame of a sweep or of a side-by-side run may take, unless the user says.
const LONGEST_FRAME_SECONDS: f64 = 5.0;

const SUITE_PAGE: &str = "glowworm-suite.html";
/// They would make its figures unlike anyone else's, or have no meaning for it.
const NOT_FOR_THE_SUITE: [&str; 22] = [
    "scene",
    "camera",
    "up",
    "settings",
    "gizmos",
    "lights",
    "keep_overlap",
    "with_reference",
    "give_up_after",
    "csv",
    "trace",
    "baseline",
    "time",
    "msaa",
    "culling",
    "light_error",
    "samples",
    "shaders",
    "no_light_culling",
    "no_occlusion_culling",
    "tracing",
    "view",
];

#[derive(Args)]
#[command(after_help = "\
Examples:
  glowworm bench field-16k
  glowworm bench field-1k --lights 1k,16k,256k,1m --keep-overlap --with-reference --html report.html
  glowworm bench my-scene.toml --json > old.json
  glowworm bench my-scene.toml --baseline old.json --margin 5
  glowworm bench --suite")]
pub struct Bench {
    /// A scene file, a model file or the name of a built-in scene
    #[arg(value_hint = ValueHint::FilePath, required_unless_present = "suite")]
    scene: Option<PathBuf>,
    /// Time and verify a fixed set of scenes, and write glowworm-suite.html and .json to attach to a report; --html
    /// gives both another name
    #[arg(long, conflicts_with_all = NOT_FOR_THE_SUITE)]
    suite: bool,
    #[command(flatten)]
    load: LoadArguments,
    /// Frames to time; the scene time advances by 1/60 s with each
    #[arg(long, value_name = "N", default_value = "20", value_parser = value_parser!(u32).range(1..))]
    frames: u32,
    /// Frames to draw first and report apart
    #[arg(long, value_name = "N", default_value = "2")]
    warm_up: u32,
    /// Draw the gizmos too
    #[arg(long, conflicts_with = "no_gizmos")]
    gizmos: bool,
    /// Move and turn the camera a little in every frame, so that nothing of one view serves the next
    #[arg(long)]
    move_camera: bool,

    /// Measure with each of these many lights in the swarms (k is 1,024 and m is 1,024 k); a scene with no swarm is given one
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', value_parser = light_count, help_heading = "Sweep")]
    lights: Vec<u64>,
    /// Scale the range with the count, so that as many lights overlap [default: the range is fixed]
    #[arg(long, requires = "lights", help_heading = "Sweep")]
    keep_overlap: bool,
    /// Measure the fast path and the every-light path side by side
    #[arg(long, conflicts_with = "culling", help_heading = "Sweep")]
    with_reference: bool,
    /// Give up on a point whose frames would take longer than this each [default: 5, or no limit for a single point]
    #[arg(long, value_name = "SECONDS", value_parser = not_negative, help_heading = "Sweep")]
    give_up_after: Option<f64>,

    /// Print JSON instead of a table
    #[arg(long, help_heading = "Output")]
    json: bool,
    /// Print CSV instead of a table
    #[arg(long, conflicts_with = "json", help_heading = "Output")]
    csv: bool,
    /// Also write a self-contained page with plots and the heat picture
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    html: Option<PathBuf>,
    /// Also write a trace for Perfetto, with CPU and GPU tracks
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    trace: Option<PathBuf>,
    /// Compare with the JSON of an earlier run, and fail on a regression
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    baseline: Option<PathBuf>,
    /// How much slower than the baseline a median may be
    #[arg(long, value_name = "PERCENT", default_value = "10", requires = "baseline", value_parser = percent, help_heading = "Output")]
    margin: f64,

    #[command(flatten)]
    frame: FrameArguments,
    #[command(flatten)]
    device: DeviceArguments,
}

impl Bench {
    pub fn run(self) -> Outcome {
        let Some(source) = &self.scene else { return self.run_suite() };
        let outputs = Outputs::new([&self.html, &self.trace].into_iter().flatten())?;
        outputs.spare(&self.baseline)?;
        let baseline = self.baseline.as_deref().map(Baseline::read).transpose()?;
        let scene = self.frame.applied_to(self.load.load(source, &outputs)?);
        let report = self.device.with_renderer(&outputs, |renderer| {
            let bar = terminal::Bar::new();
            let progress = |what: &str, done| bar.show(what, done);
            Ok(profile::bench(renderer, &self.load.name(source), &scene, &self.plan(), &progress)?)
        })?;
        // The figures are printed even if they cannot be compared.
        let changes = baseline.as_ref().map(|baseline| baseline.changes(&report, self.margin)).transpose();
        self.write(&report, changes.as_ref().ok().and_then(Option::as_ref))?;

        let Some((baseline, changes)) = baseline.zip(changes?) else { return Ok(()) };
        baseline.differences(&report).iter().for_each(terminal::warn);
        let lines: Vec<_> = changes.iter().map(|change| format!("  {change}")).collect();
        let text = format!("\nagainst the baseline:\n{}", lines.join("\n"));
        if self.json || self.csv {
            terminal::tell(text)
        } else {
            terminal::print(text + "\n")?
        }
        if changes.iter().any(|change| change.regressed) {
            return Err(format!("slower than the baseline by more than {}%", self.margin).into());
        }
        Ok(())
    }

    fn run_suite(&self) -> Outcome {
        let page = self.html.as_deref().unwrap_or(Path::new(SUITE_PAGE));
        if page.extension().is_some_and(|it| it.eq_ignore_ascii_case("json")) {
            return Err(
                WrongUsage("--html names the suite's page; its JSON is written beside that".into()).into()
            );
        }
        let json = page.with_extension("json");
        let outputs = Outputs::new([page, &json])?;
        let plan = SuitePlan {
            size: self.frame.size,
            frames: self.frames as usize,
            warm_up: self.warm_up as usize,
            moves_camera: self.move_camera,
            command: terminal::command_line(&terminal::words()),
        };
        self.device.validated(&outputs, |options| {
            let progress = terminal::Steps::new("scene", Suite::SCENES);
            let suite = Suite::run(options, &plan, &move |done| progress.show(done))?;
            let text = serde_json::to_string_pretty(&suite)? + "\n";
            terminal::print(if self.json { text.clone() } else { suite.to_table() })?;
            write_output(page, suite.to_html()?.as_bytes())?;
            write_output(&json, text.as_bytes())?;
            terminal::tell(format_args!("wrote {} and {}", page.display(), json.display()));
            if suite.passed {
                Ok(())
            } else {
                Err("a scene failed on this device; please report it, with both files".into())
            }
        })
    }

    fn plan(&self) -> BenchPlan {
        let range = if self.keep_overlap { SweepRange::KeepsOverlap } else { SweepRange::Fixed };
        let has_several_points = self.with_reference || self.lights.len() > 1;
        BenchPlan {
            options: FrameOptions { gizmos: self.gizmos, ..self.frame.options(Msaa::Off) },
            frames: self.frames as usize,
            warm_up: self.warm_up as usize,
            sweep: (!self.lights.is_empty()).then(|| Sweep { counts: self.lights.clone(), range }),
            cullings: if self.with_reference {
                vec![Culling::Auto, Culling::None]
            } else {
                vec![self.frame.culling]
            },
            longest_frame: self
                .give_up_after
                .or(has_several_points.then_some(LONGEST_FRAME_SECONDS))
                .map(Duration::from_secs_f64),
            wants_heat: self.html.is_some(),
            moves_camera: self.move_camera,
            enough: None,
            command: terminal::command_line(&terminal::words()),
        }
    }

    fn write(&self, report: &Report, changes: Option<&impl serde::Serialize>) -> Outcome {
        if self.json {
            let mut json = report.to_json()?;
            if let Some(changes) = changes {
                json["baseline"] = serde_json::to_value(changes)?;
            }
            terminal::print_json(&json)?;
        } else {
            terminal::print(if self.csv { report.to_csv() } else { report.to_table() })?;
        }
        if let Some(path) = &self.html {
            write_output(path, report.to_html()?.as_bytes())?;
        }
        self.trace
            .as_ref()
            .map_or(Ok(()), |path| write_output(path, report.to_trace().to_string().as_bytes()))
    }
}

fn light_count(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_lowercase();
    let (digits, unit) = match text.split_at_checked(text.len().saturating_sub(1)) {
        Some((digits, "k")) => (digits, 1 << 10),
        Some((digits, "m")) => (digits, 1 << 20),
        _ => (text.as_str(), 1),
    };
    let count = not_negative(digits).ok().map(|number| number * f64::from(unit));
    let count = count.filter(|&count| count.fract() == 0.0 && count <= limits::LIGHTS as f64);
    count
        .map(|count| count as u64)
        .ok_or_else(|| format!("expected a count such as 500, 16k or 1m, up to {}", limits::LIGHTS))
}

fn percent(text: &str) -> Result<f64, String> {
    not_negative(text.trim_end_matches('%'))
}

#[cfg(test)]
mod tests {
    use super::light_count;

    #[test]
    fn counts_take_binary_suffixes() {
        let counts =
            ["500", " 16K", "0.5m", "8m", "9m", "1.5", "-1", "k", "é"].map(|text| light_count(text).ok());
        assert_eq!(counts[..4], [500, 16_384, 524_288, 8_388_608].map(Some));
        assert_eq!(counts[4..], [None; 5]);
    }
}
