//! A report as one HTML page that needs no other file and runs no script.

use std::error::Error;
use std::fmt::{self, Write};

use base64::Engine;

use super::figures::Figures;
use super::page;
use super::plot::{Series, log_log};
use super::table::{SUMMARY_HEADINGS, summary_cells};
use super::{Report, thousands};
use crate::render::{Culling, HEAT_SCALE};

impl Report {
    pub fn to_html(&self) -> Result<String, Box<dyn Error>> {
        let about =
            [("version", format!("Glowworm {}", self.run.version)), ("command", self.run.command.clone())];
        let mut page = page::start(&self.run.scene, &[&self.setting()[..], &about].concat())?;
        page.push_str("<h2>Frames</h2>\n");
        page::table(&mut page, &SUMMARY_HEADINGS, self.points.iter().map(summary_cells))?;
        self.write_plots(&mut page)?;
        let measured = self.points.iter().filter_map(|point| Some((point.label(), point.figures()?)));
        page::bars(&mut page, measured)?;
        self.write_heat(&mut page)?;
        page::finish(page, &SUMMARY_HEADINGS).map_err(Into::into)
    }

    fn write_plots(&self, page: &mut String) -> fmt::Result {
        if self.points.len() < 2 {
            return Ok(());
        }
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
            "<h2>Scaling</h2>\n<p class=\"note\">Both axes are logarithmic: a level line means that more lights cost \
             nothing more. The nearer the fast path comes to the lights that reach, the less work it wastes.</p>\n<div class=\"pair\">{times}{}</div>",
            log_log("lights", "evaluations per pixel", counts)?
        )
    }

    fn write_heat(&self, page: &mut String) -> Result<(), Box<dyn Error>> {
        let Some((lights, picture)) = &self.heat else { return Ok(()) };
        let png = base64::engine::general_purpose::STANDARD.encode(picture.to_png()?);
        let colors = HEAT_SCALE.map(|(color, _)| {
            format!("rgb({:.0},{:.0},{:.0})", 255.0 * color.x, 255.0 * color.y, 255.0 * color.z)
        });
        let labels = HEAT_SCALE.map(|(_, count)| thousands(count as u64));
        writeln!(page, "<h2>Lights evaluated at each pixel, of {}</h2>", thousands(*lights))?;
        page.push_str("<p class=\"note\">The scene as the camera sees it, coloured by the scale below. ");
        page.push_str("Lighting takes longest where it is warmest.</p>\n");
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
