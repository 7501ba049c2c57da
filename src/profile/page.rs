//! The parts that HTML pages are made of. A page needs no other file and runs no script.

use std::fmt::{self, Write};

use super::figures::Figures;

/// For each heading that a table can have.
const MEANINGS: [(&str, &str); 17] = [
    ("scene", "A built-in scene, and what was changed in it. The command glowworm scenes describes them."),
    ("lights", "How many are switched on, those of swarms included."),
    (
        "culling",
        "auto is the fast path, in which a pixel evaluates only the lights that can reach it. none evaluates every light at every pixel.",
    ),
    ("frames", "How many were timed. Before them come frames that build pipelines and upload the scene."),
    (
        "median ms",
        "The wall time of a typical frame, all of it: moving, sorting and listing the lights, drawing, and waiting for the device. 16.7 ms is 60 frames a second.",
    ),
    (
        "p95 ms",
        "The time that 95% of the frames stayed within. Far above the median, it means stutter or a busy machine.",
    ),
    ("min ms", "The time of the fastest frame."),
    ("in view", "Lights whose range reaches into the view, and all that have no range."),
    (
        "evaluated/px",
        "How many lights were shaded for a pixel that shows a surface, on average. A group of distant lights counts as one. Unlike the times, this hardly depends on the device.",
    ),
    (
        "reaching/px",
        "How many lights really reach such a pixel. Fewer can be evaluated, since a light behind a surface adds nothing.",
    ),
    ("device memory", "What its buffers and images took."),
    (
        "rays/px",
        "Shadow rays for such a pixel that were traced singly or tested against a triangle. 0 without shadows.",
    ),
    ("triangles/px", "Tests of those rays against a triangle. 0 with hardware rays, which do not tell."),
    (
        "geometry",
        "The most times that one frame drew the opaque geometry. More than 2 means that its lights were shaded in batches.",
    ),
    (
        "discarded",
        "Timed frames that overflowed their budget, and were drawn again. Their times include that.",
    ),
    (
        "verified",
        "Whether the picture matched the one with every light at every pixel as closely as Glowworm promises, and at how many pixels that was checked.",
    ),
    (
        "error",
        "The mean and the largest difference between those two pictures, in levels of 255. One level is rounding. Lights with no range are allowed a mean of 1, and shadows a few single pixels on their edges.",
    ),
];

/// Up to the table of what was measured, and on what.
pub(super) fn start(subject: &str, about: &[(&str, String)]) -> Result<String, fmt::Error> {
    let title = format!("Glowworm: {}", escape(subject));
    let mut page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n<table class=\"about\">\n",
        include_str!("report.css")
    );
    for (name, value) in about {
        writeln!(page, "<tr><th>{name}</th><td>{}</td></tr>", escape(value))?;
    }
    Ok(page + "</table>\n")
}

/// The last cell of a short row takes the rest of it.
pub(super) fn table(
    page: &mut String,
    headings: &[&str],
    rows: impl Iterator<Item = Vec<String>>,
) -> fmt::Result {
    page.push_str("<div class=\"wide\"><table class=\"summary\">\n<tr>");
    for heading in headings {
        write!(page, "<th title=\"{}\">{heading}</th>", meaning(heading).unwrap_or_default())?;
    }
    page.push_str("</tr>\n");
    for cells in rows {
        page.push_str("<tr>");
        for (index, cell) in cells.iter().enumerate() {
            let columns = if index + 1 == cells.len() { headings.len() - index } else { 1 };
            let span = if columns > 1 { format!(" colspan=\"{columns}\"") } else { String::new() };
            write!(page, "<td{span}>{}</td>", escape(cell))?;
        }
        page.push_str("</tr>\n");
    }
    page.push_str("</table></div>\n");
    writeln!(page, "<p class=\"note\"><a href=\"#meanings\">What the figures mean</a></p>")
}

pub(super) fn bars<'a>(
    page: &mut String,
    measured: impl Iterator<Item = (String, &'a Figures)>,
) -> fmt::Result {
    page.push_str(
        "<h2>Where the time goes</h2>\n<p class=\"note\">Medians in milliseconds; a full bar is the whole frame. \
         Green are the device's passes, in the order they run. Blue are the processor's stages, which add up to \
         the frame: the passes run while it submits and waits.</p>\n<div class=\"pair\">\n",
    );
    for (label, figures) in measured {
        writeln!(
            page,
            "<div><h3>{}: {:.2} ms</h3><table class=\"bars\">",
            escape(&label),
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

/// Ends it by explaining `headings`.
pub(super) fn finish(mut page: String, headings: &[&str]) -> Result<String, fmt::Error> {
    page.push_str("<h2 id=\"meanings\">What the figures mean</h2>\n<dl>\n");
    for (heading, meaning) in headings.iter().filter_map(|heading| Some((heading, meaning(heading)?))) {
        writeln!(page, "<dt>{heading}</dt><dd>{meaning}</dd>")?;
    }
    Ok(page + "</dl>\n</html>\n")
}

fn meaning(heading: &str) -> Option<&'static str> {
    MEANINGS.iter().find(|(each, _)| *each == heading).map(|(_, meaning)| *meaning)
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
