//! A report as text for a terminal.

use super::figures::{Figures, Outcome};
use super::numbers::{mebibytes, thousands};
use super::{Point, Report};

/// The columns that sum up a point, in the terminal and in the page.
pub(super) const SUMMARY_HEADINGS: [&str; 13] = [
    "lights",
    "culling",
    "median ms",
    "p95 ms",
    "min ms",
    "in view",
    "evaluated/px",
    "reaching/px",
    "device memory",
    "rays/px",
    "triangles/px",
    "geometry",
    "discarded",
];

/// A point that was given up has its reason as its third and last cell.
pub(super) fn summary_cells(point: &Point) -> Vec<String> {
    let mut cells = vec![thousands(point.lights), point.culling.into()];
    match &point.outcome {
        Outcome::GivenUp { given_up } => cells.push(format!("given up: {given_up}")),
        Outcome::Measured(figures) => {
            cells.extend(
                [figures.frame_ms.median, figures.frame_ms.p95, figures.frame_ms.min]
                    .map(|ms| format!("{ms:.2}")),
            );
            cells.push(thousands(figures.lights_in_view));
            cells.extend(
                [figures.evaluated_per_pixel, figures.reaching_per_pixel].map(|count| format!("{count:.1}")),
            );
            cells.push(mebibytes(figures.device_memory_bytes));
            cells.extend(
                [figures.rays_per_pixel, figures.triangle_tests_per_pixel].map(|count| format!("{count:.1}")),
            );
            cells.extend([format!("{}x", figures.geometry_passes), figures.discarded_frames.to_string()]);
        }
    }
    cells
}

impl Report {
    /// Names and values that say what was measured, and on what.
    pub(super) fn setting(&self) -> Vec<(&'static str, String)> {
        let run = &self.run;
        let unusual = [
            (run.samples > 1, format!(", {} samples", run.samples)),
            (!run.light_culling, ", no light culling".into()),
            (!run.occlusion_culling, ", no occlusion culling".into()),
            (run.tracing != "auto", format!(", tracing {}", run.tracing)),
            (run.moving_camera, ", moving camera".into()),
        ];
        let unusual: String = unusual.into_iter().filter_map(|(is_so, text)| is_so.then_some(text)).collect();
        let mut rows = vec![
            ("scene", format!("{}, {}x{}, MSAA {}{unusual}", run.scene, run.size[0], run.size[1], run.msaa)),
            ("device", format!("{} ({})", run.device, run.device_kind)),
            ("driver", run.driver.clone()),
        ];
        rows.extend(
            run.process_memory_bytes.map(|bytes| ("process", format!("{} at its peak", mebibytes(bytes)))),
        );
        rows
    }

    pub fn to_table(&self) -> String {
        let mut lines: Vec<String> =
            self.setting().iter().map(|(name, value)| format!("{name:<8} {value}")).collect();
        lines.push(String::new());
        let rows = [SUMMARY_HEADINGS.map(String::from).to_vec()]
            .into_iter()
            .chain(self.points.iter().map(summary_cells));
        for row in rows {
            let widths = SUMMARY_HEADINGS.map(|heading| heading.len().max(9));
            lines.push(
                row.iter()
                    .zip(widths)
                    .map(|(cell, width)| format!("{cell:>width$}"))
                    .collect::<Vec<_>>()
                    .join("  "),
            );
        }
        // A sweep shows the breakdown of its last point; the other formats hold every point's.
        let measured = || self.points.iter().rev().filter_map(|point| Some((point, point.figures()?)));
        if let Some((point, figures)) =
            measured().find(|(point, _)| point.culling == self.points[0].culling).or(measured().next())
        {
            lines.extend(breakdown(point, figures));
        }
        lines.join("\n") + "\n"
    }
}

fn breakdown(point: &Point, figures: &Figures) -> Vec<String> {
    const BAR_WIDTH: f64 = 40.0;
    let row = |name: &str, ms: f64| {
        let bar = "#".repeat((ms / figures.frame_ms.median * BAR_WIDTH).round().min(BAR_WIDTH) as usize);
        format!("  {name:<30} {ms:>9.3}  {bar}").trim_end().to_owned()
    };
    let mut lines = vec![format!("\n{}: medians of {} frames", point.label(), figures.frames)];
    if !figures.warm_up_ms.is_empty() {
        let times: Vec<_> = figures.warm_up_ms.iter().map(|ms| format!("{ms:.0}")).collect();
        lines.push(format!("warm-up, not counted: {} ms", times.join(", ")));
    }
    lines.push(format!("\n{:<32} {:>9}", "CPU stage", "ms"));
    lines.extend(figures.stages.iter().map(|stage| row(&stage.name, stage.cpu_ms)));
    lines.push(format!("\n{:<32} {:>9}", "GPU pass", "ms"));
    lines.extend(figures.passes.iter().map(|pass| row(&pass.name, pass.gpu_ms)));
    if figures.passes.is_empty() {
        lines.push("  this device has no timestamps".into());
    }
    lines
}
