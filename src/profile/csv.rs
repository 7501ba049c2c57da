//! A report as CSV: one row a point, and one column for each stage and pass.

use super::Report;
use super::figures::{Figures, Outcome};

const FIGURES: [&str; 9] = [
    "frames",
    "median_ms",
    "p95_ms",
    "min_ms",
    "lights_in_view",
    "covered_pixels",
    "evaluated_per_pixel",
    "reaching_per_pixel",
    "device_memory_bytes",
];

/// After the stages and passes, for scripts that count columns.
const LAST_FIGURES: [&str; 5] = [
    "rays_per_pixel",
    "triangle_tests_per_pixel",
    "occluded_instances",
    "geometry_passes",
    "discarded_frames",
];

impl Report {
    pub fn to_csv(&self) -> String {
        let mut spans: Vec<String> = Vec::new();
        for (name, _) in self.points.iter().filter_map(|point| point.figures()).flat_map(span_columns) {
            if !spans.contains(&name) {
                spans.push(name);
            }
        }
        let setting =
            ["scene", "device", "driver", "width", "height", "msaa", "lights", "culling", "given_up"];
        let headings = setting
            .into_iter()
            .chain(FIGURES)
            .chain(spans.iter().map(String::as_str))
            .chain(LAST_FIGURES)
            .map(text);
        let mut rows = vec![headings.collect::<Vec<_>>()];

        let run = &self.run;
        for point in &self.points {
            let mut row = [&run.scene, &run.device, &run.driver].map(|value| text(value)).to_vec();
            row.extend(
                [run.size[0].into(), run.size[1].into(), run.msaa.into(), point.lights]
                    .map(|number: u64| number.to_string()),
            );
            row.push(text(point.culling));
            match &point.outcome {
                Outcome::GivenUp { given_up } => row.push(text(given_up)),
                Outcome::Measured(figures) => {
                    row.push(String::new());
                    row.extend(figure_columns(figures).map(number));
                    let own = span_columns(figures);
                    let time_of =
                        |span: &String| own.iter().find(|(name, _)| name == span).map(|&(_, ms)| number(ms));
                    row.extend(spans.iter().map(|span| time_of(span).unwrap_or_default()));
                    row.extend(last_columns(figures).map(number));
                }
            }
            row.resize(rows[0].len(), String::new());
            rows.push(row);
        }
        rows.iter().map(|row| row.join(",") + "\r\n").collect()
    }
}

fn figure_columns(figures: &Figures) -> [f64; FIGURES.len()] {
    [
        figures.frames as f64,
        figures.frame_ms.median,
        figures.frame_ms.p95,
        figures.frame_ms.min,
        figures.lights_in_view as f64,
        figures.covered_pixels as f64,
        figures.evaluated_per_pixel,
        figures.reaching_per_pixel,
        figures.device_memory_bytes as f64,
    ]
}

fn last_columns(figures: &Figures) -> [f64; LAST_FIGURES.len()] {
    [
        figures.rays_per_pixel,
        figures.triangle_tests_per_pixel,
        figures.occluded_instances as f64,
        figures.geometry_passes.into(),
        figures.discarded_frames as f64,
    ]
}

fn span_columns(figures: &Figures) -> Vec<(String, f64)> {
    let stages = figures.stages.iter().map(|stage| (format!("cpu_ms {}", stage.name), stage.cpu_ms));
    stages.chain(figures.passes.iter().map(|pass| (format!("gpu_ms {}", pass.name), pass.gpu_ms))).collect()
}

fn number(value: f64) -> String {
    ((value * 1e4).round() / 1e4).to_string()
}

/// A cell that a spreadsheet shows as it is. One that starts like a formula gets an apostrophe first.
fn text(value: &str) -> String {
    let guard = if value.trim_start().starts_with(['=', '+', '-', '@']) || value.starts_with(['\t', '\r']) {
        "'"
    } else {
        ""
    };
    if value.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{guard}{}\"", value.replace('"', "\"\""))
    } else {
        format!("{guard}{value}")
    }
}

#[cfg(test)]
mod tests {
    use super::text;

    #[test]
    fn text_stays_one_cell_and_never_becomes_a_formula() {
        let cells = ["cubes", "a,\"b\"", "=1+1", " @x;y"].map(text);
        assert_eq!(cells, ["cubes", "\"a,\"\"b\"\"\"", "'=1+1", "\"' @x;y\""]);
    }
}
