//! Log-log plots as SVG.

use std::fmt::Write;

use super::thousands;

const WIDTH: f64 = 520.0;
const HEIGHT: f64 = 330.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 36.0;
const TOP: f64 = 34.0;
const BOTTOM: f64 = HEIGHT - 46.0;
const COLORS: [&str; 3] = ["#0a7d4f", "#c2410c", "#2563eb"];

/// A line with a name of ours, which needs no escaping.
pub(super) struct Series {
    pub name: &'static str,
    pub points: Vec<(f64, f64)>,
}

/// Whole powers of ten, so that every axis has at least two labels.
struct Axis {
    low: i32,
    high: i32,
    pixels: (f64, f64),
}

impl Axis {
    fn around(values: impl Iterator<Item = f64>, pixels: (f64, f64)) -> Self {
        let (low, high) =
            values.map(f64::log10).fold((f64::MAX, f64::MIN), |(low, high), it| (low.min(it), high.max(it)));
        Self { low: low.floor() as i32, high: (high.ceil() as i32).max(low.floor() as i32 + 1), pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let along = (value.log10() - f64::from(self.low)) / f64::from(self.high - self.low);
        self.pixels.0 + along * (self.pixels.1 - self.pixels.0)
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        (self.low..=self.high).map(|power| {
            let label = if power < 0 {
                format!("{:.*}", -power as usize, 10_f64.powi(power))
            } else {
                thousands(10_u64.saturating_pow(power as u32))
            };
            (self.place(10_f64.powi(power)), label)
        })
    }
}

/// Points that are not above 0 have no place on it, and are left out.
pub(super) fn log_log(
    x_name: &str,
    y_name: &str,
    mut series: Vec<Series>,
) -> Result<String, std::fmt::Error> {
    series.iter_mut().for_each(|each| each.points.retain(|&(x, y)| x > 0.0 && y > 0.0));
    let all = || series.iter().flat_map(|each| &each.points);
    if all().next().is_none() {
        return Ok(String::new());
    }
    let across = Axis::around(all().map(|point| point.0), (LEFT, RIGHT));
    let up = Axis::around(all().map(|point| point.1), (BOTTOM, TOP));

    let mut svg =
        format!(r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{y_name} against {x_name}">"#);
    for (x, label) in across.ticks() {
        write!(
            svg,
            r#"<path class="grid" d="M{x:.1} {TOP}V{BOTTOM}"/><text x="{x:.1}" y="{}" text-anchor="middle">{label}</text>"#,
            BOTTOM + 16.0
        )?;
    }
    for (y, label) in up.ticks() {
        write!(
            svg,
            r#"<path class="grid" d="M{LEFT} {y:.1}H{RIGHT}"/><text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#,
            LEFT - 6.0,
            y + 4.0
        )?;
    }
    write!(
        svg,
        r#"<text x="{}" y="{}" text-anchor="middle">{x_name}</text>"#,
        f64::midpoint(LEFT, RIGHT),
        HEIGHT - 8.0
    )?;
    write!(
        svg,
        r#"<text transform="translate(12 {}) rotate(-90)" text-anchor="middle">{y_name}</text>"#,
        f64::midpoint(TOP, BOTTOM)
    )?;

    let shown = series.iter().zip(COLORS).filter(|(each, _)| !each.points.is_empty());
    for (index, (Series { name, points }, color)) in shown.enumerate() {
        let line: Vec<_> =
            points.iter().map(|&(x, y)| format!("{:.1},{:.1}", across.place(x), up.place(y))).collect();
        write!(
            svg,
            r#"<polyline points="{}" fill="none" stroke="{color}" stroke-width="2"/>"#,
            line.join(" ")
        )?;
        for &(x, y) in points {
            write!(
                svg,
                r#"<circle cx="{:.1}" cy="{:.1}" r="4" fill="{color}"><title>{name}: {y:.2} at {x}</title></circle>"#,
                across.place(x),
                up.place(y)
            )?;
        }
        let x = LEFT + 150.0 * index as f64;
        write!(
            svg,
            r#"<circle cx="{}" cy="14" r="4" fill="{color}"/><text x="{}" y="18">{name}</text>"#,
            x + 4.0,
            x + 14.0
        )?;
    }
    Ok(svg + "</svg>")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_ratios_are_equal_distances() {
        let axis = Axis::around([0.2, 900.0].into_iter(), (0.0, 400.0));
        let ticks: Vec<_> = axis.ticks().map(|(place, label)| format!("{label}@{place:.0}")).collect();
        assert_eq!(ticks, ["0.1@0", "1@100", "10@200", "100@300", "1,000@400"]);
    }
}
