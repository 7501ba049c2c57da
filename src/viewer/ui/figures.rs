//! What frames cost, and the legend of the views in false colour.

use egui::{Align2, Color32, Context, Mesh, Rect, RichText, ScrollArea, Sense, Stroke, Ui, pos2, vec2};

use super::parts::theme::{self, ROUNDING};
use super::parts::widgets::{self, grouped, name_and_value, short};
use crate::render::{HEAT_SCALE, LUX_SCALE, LUX_STEPS, View};
use crate::viewer::editor::Editor;
use crate::viewer::state::Figures;

pub fn show(ui: &mut Ui, editor: &Editor) {
    let figures = &editor.figures;
    let Some(ms) = figures.typical_ms() else { return widgets::note(ui, "No frame has finished yet.") };
    ui.horizontal(|ui| {
        ui.heading(format!("{ms:.1} ms"));
        widgets::from_the_right(ui, |ui| {
            ui.weak(format!("{} frames a second", short(1e3 / f64::from(ms), 2)))
        });
    });
    plot(ui, figures);
    ScrollArea::vertical().min_scrolled_height(0.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        name_and_value(ui, "Lights", grouped(editor.shown().light_count()));
        name_and_value(ui, "Lights in view", figures.lights_in_view.map_or_else(String::new, grouped));
        name_and_value(ui, "Triangles", grouped(editor.shown().triangle_count()));
        name_and_value(
            ui,
            "Device memory",
            format!("{:.1} MiB", figures.device_bytes as f64 / f64::from(1 << 20)),
        );
        times(ui, "GPU passes", &figures.gpu_ms, ms);
        if figures.gpu_ms.is_empty() {
            widgets::note(ui, "This device has no timers.");
        }
        times(ui, "CPU stages", &figures.cpu_ms, ms);
        ui.add_space(6.0);
        widgets::note(ui, &figures.device_name);
    });
}

/// A bar for each frame, the newest on the right.
fn plot(ui: &mut Ui, figures: &Figures) {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 56.0), Sense::hover());
    ui.painter().rect_filled(rect, ROUNDING, theme::WELL);
    // The scale follows the bulk of the frames, so that one stall does not flatten the rest.
    let mut sorted: Vec<_> = figures.frame_ms.iter().copied().collect();
    sorted.sort_by(f32::total_cmp);
    let top = (sorted[(sorted.len() - 1) * 9 / 10] * 1.3).max(1.0).log2().ceil().exp2();
    let area = rect.shrink(3.0);
    let step = area.width() / Figures::FRAMES as f32;
    let mut bars = Mesh::default();
    for (age, ms) in figures.frame_ms.iter().rev().enumerate() {
        let (right, height) = (area.right() - age as f32 * step, (ms / top).min(1.0) * area.height());
        let color = if *ms > top { theme::WARNING } else { theme::ACCENT.gamma_multiply(0.6) };
        bars.add_colored_rect(
            Rect::from_min_max(pos2(right - step, area.bottom() - height), pos2(right, area.bottom())),
            color,
        );
    }
    ui.painter().add(bars);
    ui.painter().text(
        area.left_top() + vec2(2.0, 0.0),
        Align2::LEFT_TOP,
        format!("{top} ms"),
        theme::small(),
        theme::WEAK,
    );
}

/// Each with a line under it that shows its share of the frame.
fn times(ui: &mut Ui, name: &str, spans: &[(String, f32)], frame_ms: f32) {
    ui.add_space(4.0);
    widgets::heading(ui, name);
    for (name, ms) in spans {
        let row = ui.cursor();
        let length = ui.available_width() * (ms / frame_ms).min(1.0);
        let stroke = Stroke::new(1.5, theme::ACCENT.gamma_multiply(0.45));
        ui.painter().hline(row.left()..=row.left() + length, row.top() + 16.0, stroke);
        name_and_value(ui, &widgets::capitalised(name), format!("{ms:.2} ms"));
    }
}

pub fn heat_legend(context: &Context, room: Rect, editor: &Editor) {
    let counted = match editor.options.view {
        _ if room.width() < 200.0 => return,
        View::Heat => "Lights evaluated for each pixel",
        View::Rays => "Shadow rays for each pixel",
        View::TriangleTests => "Triangle tests for each pixel",
        View::Illuminance => "Illuminance in lux",
        _ => return,
    };
    let scale = if editor.options.view == View::Illuminance { LUX_SCALE } else { HEAT_SCALE };
    widgets::card(context, "heat legend", room, Align2::RIGHT_BOTTOM, room.width().min(320.0), |ui| {
        ui.label(RichText::new(counted).weak());
        let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), 28.0), Sense::hover());
        let strip = rect.shrink2(vec2(12.0, 0.0)).with_max_y(rect.top() + 11.0);
        let mut gradient = Mesh::default();
        for (index, (color, count)) in (0..).zip(scale) {
            let x = strip.left() + strip.width() * index as f32 / (scale.len() - 1) as f32;
            gradient.colored_vertex(pos2(x, strip.top()), theme::color32(color));
            gradient.colored_vertex(pos2(x, strip.bottom()), theme::color32(color));
            if index > 0 {
                gradient.add_triangle(2 * index - 2, 2 * index - 1, 2 * index);
                gradient.add_triangle(2 * index - 1, 2 * index + 1, 2 * index);
            }
            ui.painter().text(
                pos2(x, rect.bottom()),
                Align2::CENTER_BOTTOM,
                match count {
                    ..1.0 => count.to_string(),
                    1e4.. => format!("{}k", count / 1e3),
                    _ => grouped(count as u64),
                },
                theme::small(),
                theme::TEXT,
            );
        }
        if editor.options.view == View::Illuminance {
            add_lux_steps(&mut gradient, strip);
        }
        ui.painter().add(gradient);
    });
}

fn add_lux_steps(mesh: &mut Mesh, strip: Rect) {
    let decades = LUX_SCALE.len() - 1;
    for decade in 0..decades {
        let at = |times: f32| strip.left() + strip.width() * (decade as f32 + times.log10()) / decades as f32;
        let mut start = 1.0;
        for (end, factor) in LUX_STEPS {
            let shade = Color32::from_black_alpha((255.0 * (1.0 - factor)) as u8);
            mesh.add_colored_rect(strip.with_min_x(at(start)).with_max_x(at(end)), shade);
            start = end;
        }
    }
}
