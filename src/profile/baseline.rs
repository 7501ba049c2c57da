//! Holds a report against the JSON of an earlier one.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Report;
use super::figures::Pass;

/// An earlier report. Fields that it does not need are ignored, so later releases' reports are read too.
#[derive(Debug, Deserialize)]
pub(crate) struct Baseline {
    #[serde(skip)]
    path: PathBuf,
    scene: Option<String>,
    device: Option<String>,
    size: Option<[u32; 2]>,
    msaa: Option<u32>,
    samples: Option<u32>,
    light_culling: Option<bool>,
    occlusion_culling: Option<bool>,
    tracing: Option<String>,
    #[serde(default)]
    moving_camera: bool,
    #[serde(default)]
    points: Vec<EarlierPoint>,
    lights: Option<u64>,
    culling: Option<String>,
    frame_ms: Option<EarlierTimes>,
    #[serde(default)]
    passes: Vec<Pass>,
}

#[derive(Debug, Deserialize)]
struct EarlierPoint {
    lights: Option<u64>,
    culling: Option<String>,
    frame_ms: Option<EarlierTimes>,
    #[serde(default)]
    passes: Vec<Pass>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
struct EarlierTimes {
    median: f64,
}

/// How one point's median frame time has changed.
#[derive(Debug, Serialize)]
pub(crate) struct Change {
    pub lights: u64,
    pub culling: &'static str,
    pub baseline_ms: f64,
    /// `None` if the point was given up this time, which counts as a regression.
    pub median_ms: Option<f64>,
    pub change_percent: Option<f64>,
    pub regressed: bool,
    pub passes: Vec<PassChange>,
}

/// How one pass's median time has changed. A time is `None` in a run that lacks the pass.
#[derive(Debug, PartialEq, Serialize)]
pub(crate) struct PassChange {
    pub name: String,
    pub baseline_ms: Option<f64>,
    pub gpu_ms: Option<f64>,
    pub change_percent: Option<f64>,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, String> {
        let bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?;
        // PowerShell's `>` writes UTF-16, and Windows editors add a byte-order mark.
        let (text, ..) = encoding_rs::UTF_8.decode(&bytes);
        let mut baseline: Self = serde_json::from_str(&text).map_err(|error| {
            format!("{}: not the output of `glowworm bench --json`: {error}", path.display())
        })?;
        if baseline.frame_ms.is_some() {
            baseline.points = vec![EarlierPoint {
                lights: baseline.lights,
                culling: baseline.culling.take(),
                frame_ms: baseline.frame_ms,
                passes: std::mem::take(&mut baseline.passes),
            }];
        }
        baseline.points.retain(|point| point.frame_ms.is_some_and(|times| times.median > 0.0));
        if baseline.points.is_empty() {
            return Err(format!("{}: it has no `frame_ms` with a median above 0", path.display()));
        }
        Ok(Self { path: path.into(), ..baseline })
    }

    /// The ways in which the two runs differ that may explain a change.
    pub fn differences(&self, report: &Report) -> Vec<String> {
        let size = |[width, height]: [u32; 2]| format!("{width}x{height}");
        let motion = |moves: bool| if moves { "moving" } else { "still" }.to_owned();
        let switch = |is_on: bool| if is_on { "on" } else { "off" }.to_owned();
        let run = &report.run;
        let pairs = [
            ("scene", self.scene.clone(), run.scene.clone()),
            ("device", self.device.clone(), run.device.clone()),
            ("size", self.size.map(size), size(run.size)),
            ("MSAA", self.msaa.map(|msaa| msaa.to_string()), run.msaa.to_string()),
            ("number of samples", self.samples.map(|it| it.to_string()), run.samples.to_string()),
            ("light culling", self.light_culling.map(switch), switch(run.light_culling)),
            ("occlusion culling", self.occlusion_culling.map(switch), switch(run.occlusion_culling)),
            ("tracing", self.tracing.clone(), run.tracing.into()),
            ("camera", Some(motion(self.moving_camera)), motion(run.moving_camera)),
        ];
        let differ = |(what, then, now): (&str, Option<String>, String)| {
            then.filter(|then| *then != now)
                .map(|then| format!("the baseline's {what} is {then}, and this run's is {now}"))
        };
        pairs.into_iter().filter_map(differ).collect()
    }

    /// One for each point that both runs have. Having none is an error: it would pass without a check.
    pub fn changes(&self, report: &Report, margin_percent: f64) -> Result<Vec<Change>, String> {
        let change = |point: &super::Point| {
            let is_same = |earlier: &&EarlierPoint| {
                earlier.lights.is_none_or(|it| it == point.lights)
                    && earlier.culling.as_ref().is_none_or(|it| it == point.culling)
            };
            let earlier = self.points.iter().find(is_same)?;
            let baseline_ms = earlier.frame_ms?.median;
            let median_ms = point.figures().map(|figures| figures.frame_ms.median);
            let change_percent = median_ms.map(|ms| 100.0 * (ms / baseline_ms - 1.0));
            let regressed = change_percent.is_none_or(|change| change > margin_percent);
            Some(Change {
                lights: point.lights,
                culling: point.culling,
                baseline_ms,
                median_ms,
                change_percent,
                regressed,
                passes: pass_changes(&earlier.passes, point.figures().map_or(&[], |it| &it.passes)),
            })
        };
        let changes: Vec<_> = report.points.iter().filter_map(change).collect();
        if changes.is_empty() {
            return Err(format!(
                "{}: none of its points has the lights and culling of one of this run's",
                self.path.display()
            ));
        }
        Ok(changes)
    }
}

/// Those of this run in their order, and then those that have gone. None if either run has no timestamps.
fn pass_changes(earlier: &[Pass], now: &[Pass]) -> Vec<PassChange> {
    if earlier.is_empty() || now.is_empty() {
        return Vec::new();
    }
    let time_in = |passes: &[Pass], name: &str| passes.iter().find(|it| it.name == name).map(|it| it.gpu_ms);
    let change = |Pass { name, .. }: &Pass| {
        let (baseline_ms, gpu_ms) = (time_in(earlier, name), time_in(now, name));
        let both = baseline_ms.filter(|&ms| ms > 0.0).zip(gpu_ms);
        let change_percent = both.map(|(then, now)| 100.0 * (now / then - 1.0));
        PassChange { name: name.clone(), baseline_ms, gpu_ms, change_percent }
    };
    now.iter().chain(earlier.iter().filter(|it| time_in(now, &it.name).is_none())).map(change).collect()
}

impl std::fmt::Display for PassChange {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [then, now] =
            [self.baseline_ms, self.gpu_ms].map(|it| it.map_or("-".into(), |ms| format!("{ms:.3}")));
        let change = self.gpu_ms.unwrap_or(0.0) - self.baseline_ms.unwrap_or(0.0);
        write!(f, "{:<28} {then:>9} -> {now:>9} ms {change:>+9.3}", self.name)?;
        match (self.change_percent, self.baseline_ms, self.gpu_ms) {
            (Some(percent), ..) => write!(f, " ({percent:+.1}%)"),
            (_, None, _) => write!(f, " (new)"),
            (_, _, None) => write!(f, " (gone)"),
            _ => Ok(()),
        }
    }
}

/// A line for the frame, and one for each pass.
impl std::fmt::Display for Change {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: {:.2} ms -> ", super::figures::label(self.lights, self.culling), self.baseline_ms)?;
        match self.median_ms.zip(self.change_percent) {
            Some((ms, percent)) => write!(f, "{ms:.2} ms ({percent:+.1}%)")?,
            None => write!(f, "given up")?,
        }
        f.write_str(if self.regressed { ", a regression" } else { "" })?;
        self.passes.iter().try_for_each(|pass| write!(f, "\n    {pass}"))
    }
}
