//! A report as one HTML page that needs no other file and runs no script.

use std::error::Error;
use std::fmt::{self, Write};

use base64::Engine;

use super::figures::Figures;
use super::plot::{Series, log_log};
use super::table::{SUMMARY_HEADINGS, summary_cells};
use super::{Report, thousands};
use crate::render::{Culling, HEAT_SCALE};

impl Report {
    pub fn to_html(&self) -> Result<String, Box<dyn Error>> {
        let title = format!("Glowworm: {}", escape(&self.run.scene));
        let mut page = format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n",
            include_str!("report.css")
        );
        self.write_summary(&mut page)?;
        self.write_plots(&mut page)?;
        self.write_bars(&mut page)?;
        self.write_heat(&mut page)?;
        Ok(page + "</html>\n")
    }

    fn write_summary(&self, page: &mut String) -> fmt::Result {
        page.push_str("<table>\n");
        for (name, value) in self.setting() {
            writeln!(page, "<tr><th>{name}</th><td>{}</td></tr>", escape(&value))?;
        }
        page.push_str("</table>\n<h2>Frames</h2>\n<table class=\"summary\">\n");
        writeln!(page, "<tr><th>{}</th></tr>", SUMMARY_HEADINGS.join("</th><th>"))?;
        for cells in self.points.iter().map(summary_cells) {
            page.push_str("<tr>");
            for (index, cell) in cells.iter().enumerate() {
                let columns = if index + 1 == cells.len() { SUMMARY_HEADINGS.len() - index } else { 1 };
                let span = if columns > 1 { format!(" colspan=\"{columns}\"") } else { String::new() };
                write!(page, "<td{span}>{}</td>", escape(cell))?;
            }
            page.push_str("</tr>\n");
        }
        writeln!(page, "</table>")
    }

    fn write_plots(&self, page: &mut String) -> fmt::Result {
        let series = |name, culling: Culling, value: fn(&Figures) -> f64| {
            let points = self.points.iter().filter(|point| point.culling == culling.name());
            let mut points: Vec<_> =
                points.filter_map(|point| Some((point.lights as f64, value(point.figures()?)))).collect();
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
            Series { name, points }
        };
        let both = |value| {
            vec![series("fast path", Culling::Auto, value), series("every light", Culling::None, value)]
        };
        let mut counts = both(|it| it.evaluated_per_pixel);
        counts.push(series("lights that reach", Culling::Auto, |it| it.reaching_per_pixel));
        let times = log_log("lights", "median frame time, ms", both(|it| it.frame_ms.median))?;
        writeln!(
            page,
            "<h2>Scaling</h2>\n<div class=\"pair\">{times}{}</div>",
            log_log("lights", "evaluations per pixel", counts)?
        )
    }

    fn write_bars(&self, page: &mut String) -> fmt::Result {
        page.push_str(
            "<h2>Where the time goes</h2>\n<p class=\"note\">Medians in milliseconds: GPU passes in green, ",
        );
        page.push_str("CPU stages in blue. A full bar is the whole frame.</p>\n<div class=\"pair\">\n");
        for (point, figures) in self.points.iter().filter_map(|point| Some((point, point.figures()?))) {
            writeln!(
                page,
                "<div><h3>{}: {:.2} ms</h3><table class=\"bars\">",
                point.label(),
                figures.frame_ms.median
            )?;
            let passes = figures.passes.iter().map(|pass| ("gpu", &pass.name, pass.gpu_ms));
            for (class, name, ms) in
                passes.chain(figures.stages.iter().map(|stage| ("cpu", &stage.name, stage.cpu_ms)))
            {
                let (name, percent) = (escape(name), (100.0 * ms / figures.frame_ms.median).min(100.0));
                writeln!(
                    page,
                    r#"<tr class="{class}"><td>{name}</td><td>{ms:.2}</td><td><div style="width:{percent:.1}%"></div></td></tr>"#
                )?;
            }
            page.push_str("</table></div>\n");
        }
        writeln!(page, "</div>")
    }

    fn write_heat(&self, page: &mut String) -> Result<(), Box<dyn Error>> {
        let Some((lights, picture)) = &self.heat else { return Ok(()) };
        let png = base64::engine::general_purpose::STANDARD.encode(picture.to_png()?);
        let colors = HEAT_SCALE.map(|(color, _)| {
            format!("rgb({:.0},{:.0},{:.0})", 255.0 * color.x, 255.0 * color.y, 255.0 * color.z)
        });
        let labels = HEAT_SCALE.map(|(_, count)| thousands(count as u64));
        writeln!(page, "<h2>Lights evaluated at each pixel, of {}</h2>", thousands(*lights))?;
        writeln!(page, r#"<img alt="The heat view of the scene" src="data:image/png;base64,{png}">"#)?;
        writeln!(
            page,
            r#"<div class="scale" style="background:linear-gradient(to right,{})"></div>"#,
            colors.join(",")
        )?;
        Ok(writeln!(
            page,
            r#"<div class="scale-labels"><span>{}</span></div>"#,
            labels.join("</span><span>")
        )?)
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
