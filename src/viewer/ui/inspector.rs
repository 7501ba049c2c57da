//! The lights that reach the inspected point, brightest first.

use egui::{Align2, Color32, Rect, Response, ScrollArea, Sense, Ui, pos2, vec2};
use glam::Vec3;

use super::theme::{self, ROUNDING};
use super::widgets::{self, short};
use super::{Commands, light_list};
use crate::render::LightSource;
use crate::scene::{Scene, Terms};
use crate::viewer::editor::{Command, Editor};
use crate::viewer::state::{Entry, MaterialRef, Reading, luminance};

const COLUMN_WIDTH: f32 = 52.0;
/// A share that would be written as 0.0%.
const NEGLIGIBLE: f32 = 0.0005;
const TERMS: [&str; 3] = ["Ambient", "Diffuse", "Specular"];

pub fn show(ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
    let Some(probe) = &editor.probe else { return };
    let (reading, scene) = (&probe.reading, editor.shown());
    summary(ui, reading, scene, commands);
    ui.add_space(6.0);
    let (header, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    let reaching = widgets::lights(reading.lights.count);
    ui.painter().text(
        header.left_center() + vec2(4.0, 0.0),
        Align2::LEFT_CENTER,
        reaching,
        theme::small(),
        theme::WEAK,
    );
    columns(ui, header, TERMS.map(|name| (name.into(), theme::WEAK)), theme::small());
    ScrollArea::vertical().max_height(11.0 * theme::ROW_HEIGHT).min_scrolled_height(0.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        rows(ui, reading, editor, commands);
    });
}

fn summary(ui: &mut Ui, reading: &Reading, scene: &Scene, commands: &mut Commands) {
    let (surface, pixel) = (&reading.hit.surface, theme::color32(scene.render.display(reading.color())));
    ui.horizontal(|ui| {
        let (swatch, _) = ui.allocate_exact_size(vec2(28.0, theme::ROW_HEIGHT), Sense::hover());
        ui.painter().rect(swatch, ROUNDING, pixel, (1.0, theme::CHOSEN), egui::StrokeKind::Inside);
        ui.add_space(2.0);
        ui.label(format!("Pixel {}, {}, {}", pixel.r(), pixel.g(), pixel.b()));
        let closes = widgets::from_the_right(ui, |ui| widgets::quiet_button(ui, "×", false).clicked());
        commands.extend(closes.then_some(Command::Dismiss));
    });
    ui.spacing_mut().item_spacing.y = 2.0;
    widgets::name_and_value(ui, "Position", three(surface.position));
    widgets::name_and_value(ui, "Normal", three(surface.normal));
    let chosen = MaterialRef::drawn_with(scene, reading.hit.object, reading.hit.own_material);
    if let Some((chosen, material)) = chosen.and_then(|it| Some((it, it.get(scene)?))) {
        ui.spacing_mut().interact_size.y = 15.0;
        ui.horizontal(|ui| {
            ui.weak("Material");
            let name: String = material.name.chars().take(30).collect();
            let link =
                ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.link(name)).inner;
            commands.extend(
                link.on_hover_text("Edit this material").clicked().then_some(Command::EditMaterial(chosen)),
            );
        });
    }
    if surface.opacity < 1.0 {
        widgets::note(
            ui,
            format!(
                "The surface is {:.0}% opaque. What shows through is not counted.",
                surface.opacity * 100.0
            ),
        );
    }
}

fn rows(ui: &mut Ui, reading: &Reading, editor: &Editor, commands: &mut Commands) {
    let (scene, total) = (editor.shown(), luminance(reading.color()));
    let emissive = reading.hit.surface.emissive;
    if emissive != Vec3::ZERO {
        let name = format!("Emissive {}", percent(luminance(emissive) / total));
        row(ui, &name, theme::color32(scene.render.encode(emissive)), Terms::default(), total, false);
    }
    if reading.ambient != Vec3::ZERO {
        let terms = Terms { ambient: reading.ambient, ..Terms::default() };
        row(
            ui,
            "Ambient light",
            theme::color32(scene.render.encode(scene.ambient.color)),
            terms,
            total,
            false,
        );
    }
    let mut listed = Terms::default();
    for &(source, terms) in &reading.lights.brightest {
        listed = listed + terms;
        // A reading can be older than the scene.
        let Some(entry) = Some(Entry::from(source)).filter(|entry| entry.exists_in(scene)) else { continue };
        let (name, color) = match source {
            LightSource::Listed(index) => (entry.name(scene), light_list::tint(&scene.lights[index], scene)),
            LightSource::Swarm { swarm, light } => {
                let color = light_list::tint(&scene.swarms[swarm].light(light, editor.clock.time), scene);
                (format!("#{light} {}", entry.name(scene)), color)
            }
        };
        let is_selected = matches!(entry, Entry::Light(_)) && editor.document.selection() == Some(entry);
        if row(ui, &name, color, terms, total, is_selected).clicked() {
            commands.push(Command::Select(Some(entry)));
        }
    }
    let others = reading.lights.count - reading.lights.brightest.len() as u64;
    if others > 0 {
        let rest = |all: Vec3, listed: Vec3| (all - listed).max(Vec3::ZERO);
        let Terms { ambient, diffuse, specular } = reading.lights.sum;
        let terms = Terms {
            ambient: rest(ambient, listed.ambient),
            diffuse: rest(diffuse, listed.diffuse),
            specular: rest(specular, listed.specular),
        };
        row(ui, &format!("{} more", widgets::grouped(others)), theme::FAINT, terms, total, false);
    }
}

/// Each term as a share of the point's `total` brightness. Pointing at the row gives its colours.
fn row(ui: &mut Ui, name: &str, color: Color32, terms: Terms, total: f32, is_selected: bool) -> Response {
    let response = widgets::list_row(ui, is_selected);
    let (rect, colors) = (response.rect, [terms.ambient, terms.diffuse, terms.specular]);
    widgets::lamp(ui, rect.left_center() + vec2(9.0, 0.0), color, true);
    let label = rect.with_min_x(rect.left() + 20.0).with_max_x(rect.right() - 3.0 * COLUMN_WIDTH + 10.0);
    widgets::text_within(ui, label, name, theme::TEXT);
    let share = |color: Vec3| match luminance(color) / total {
        _ if color == Vec3::ZERO => ("–".into(), theme::FAINT),
        share => (percent(share), if share < NEGLIGIBLE { theme::FAINT } else { theme::TEXT }),
    };
    columns(ui, rect, colors.map(share), theme::body());
    response.on_hover_ui(|ui| {
        ui.set_width(240.0);
        ui.label(name);
        TERMS
            .into_iter()
            .zip(colors)
            .for_each(|(term, color)| widgets::name_and_value(ui, term, three(color)));
    })
}

fn columns(ui: &Ui, row: Rect, cells: [(String, Color32); 3], font: egui::FontId) {
    for (from_the_right, (text, color)) in cells.into_iter().rev().enumerate() {
        let at = pos2(row.right() - 4.0 - from_the_right as f32 * COLUMN_WIDTH, row.center().y);
        ui.painter().text(at, Align2::RIGHT_CENTER, text, font.clone(), color);
    }
}

fn percent(share: f32) -> String {
    if share < NEGLIGIBLE { "<0.1%".into() } else { format!("{:.1}%", share * 100.0) }
}

/// What is only rounding error beside the largest of them shows as 0.
fn three(vector: Vec3) -> String {
    let is_noise = vector.abs().cmplt(Vec3::splat(vector.abs().max_element() * 1e-5));
    Vec3::select(is_noise, Vec3::ZERO, vector).to_array().map(|each| short(each.into(), 3)).join(",  ")
}
