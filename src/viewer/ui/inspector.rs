//! The lights that reach the inspected point, brightest first, and those that are blocked.

use egui::{Align2, Color32, Rect, Response, ScrollArea, Sense, Ui, pos2, vec2};
use glam::Vec3;

use super::parts::theme::{self, ROUNDING};
use super::parts::widgets::{self, short};
use super::tabs::{light_list, shadows};
use crate::render::LightSource;
use crate::scene::{Scene, Terms};
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::{Blocked, Contribution, Entry, MaterialRef, ObjectRef, Reading, luminance};

const COLUMN_WIDTH: f32 = 52.0;
/// From the left of a row.
const BLOCKER_COLUMN: f32 = 140.0;
/// A share that would be written as 0.0%.
const NEGLIGIBLE: f32 = 0.0005;
const TERMS: [&str; 3] = ["Ambient", "Diffuse", "Specular"];

/// How much wider than the other panels it is, for its column of the shares that are seen.
pub fn extra_width(editor: &Editor) -> f32 {
    if editor.probe.as_ref().is_some_and(|it| it.reading.has_soft_shadows) { COLUMN_WIDTH } else { 0.0 }
}

pub fn show(ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
    let Some(probe) = &editor.probe else { return };
    let (reading, scene) = (&probe.reading, editor.posed());
    summary(ui, reading, scene, commands);
    let header = list_header(ui, widgets::lights(reading.lights.count));
    let names = reading.has_soft_shadows.then_some("Seen").into_iter().chain(TERMS);
    columns(ui, header, names.map(|name| (name.into(), theme::WEAK)).collect(), theme::small());
    // In a low window, each list gets its share.
    let (most_rows, share) = if reading.blocked.is_empty() { (11.0, 1.0) } else { (7.0, 0.45) };
    list(ui, "reaching", (most_rows * theme::ROW_HEIGHT).min(ui.available_height() * share), |ui| {
        rows(ui, reading, editor, commands)
    });
    if !reading.blocked.is_empty() {
        let header = list_header(ui, format!("{} blocked", widgets::grouped(reading.blocked_count)));
        let at = header.left_center() + vec2(BLOCKER_COLUMN, 0.0);
        ui.painter().text(at, Align2::LEFT_CENTER, "By", theme::small(), theme::WEAK);
        list(ui, "blocked", 8.0 * theme::ROW_HEIGHT, |ui| {
            reading.blocked.iter().for_each(|blocked| blocked_row(ui, blocked, editor, commands));
            let others = reading.blocked_count - reading.blocked.len() as u64;
            if others > 0 {
                let rect = widgets::list_row(ui, false).rect.shrink2(vec2(20.0, 0.0));
                widgets::text_within(ui, rect, &format!("{} more", widgets::grouped(others)), theme::WEAK);
            }
        });
    }
}

fn list_header(ui: &mut Ui, title: String) -> Rect {
    ui.add_space(6.0);
    let (header, _) = ui.allocate_exact_size(vec2(ui.available_width(), 14.0), Sense::hover());
    let at = header.left_center() + vec2(4.0, 0.0);
    ui.painter().text(at, Align2::LEFT_CENTER, title, theme::small(), theme::WEAK);
    header
}

fn list(ui: &mut Ui, name: &str, height: f32, rows: impl FnOnce(&mut Ui)) {
    ScrollArea::vertical().id_salt(name).max_height(height).min_scrolled_height(0.0).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        rows(ui);
    });
}

/// A name, and on the right a value that can be clicked.
fn link(ui: &mut Ui, name: &str, value: &str, help: &str) -> bool {
    ui.spacing_mut().interact_size.y = 15.0;
    let row = ui.horizontal(|ui| {
        ui.weak(name);
        let value: String = value.chars().take(30).collect();
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| ui.link(value)).inner
    });
    row.inner.on_hover_text(help).clicked()
}

fn summary(ui: &mut Ui, reading: &Reading, scene: &Scene, commands: &mut Commands) {
    let (surface, pixel) = (&reading.hit.surface, theme::color32(scene.render.display(reading.color)));
    ui.horizontal(|ui| {
        let (swatch, _) = ui.allocate_exact_size(vec2(28.0, theme::ROW_HEIGHT), Sense::hover());
        ui.painter().rect(swatch, ROUNDING, pixel, (1.0, theme::CHOSEN), egui::StrokeKind::Inside);
        ui.add_space(2.0);
        ui.label(format!("Pixel {}, {}, {}", pixel.r(), pixel.g(), pixel.b()));
        let closes = widgets::from_the_right(ui, |ui| widgets::quiet_button(ui, "×", false).clicked());
        commands.extend(closes.then_some(Command::Dismiss));
    });
    ui.spacing_mut().item_spacing.y = 2.0;
    widgets::name_and_value(ui, "Position", place(surface.position, scene));
    widgets::name_and_value(ui, "Normal", three(surface.normal));
    widgets::name_and_value(ui, "Illuminance", lux(reading.lux));
    let object = ObjectRef::Piece(reading.hit.piece);
    if link(ui, "Object", &object.name(scene), "Select this object") {
        commands.push(Command::SelectObject(object));
    }
    let chosen = MaterialRef::drawn_with(scene, object.index(), reading.hit.own_material);
    if let Some((chosen, material)) = chosen.and_then(|it| Some((it, it.get(scene)?)))
        && link(ui, "Material", &material.name, "Edit this material")
    {
        commands.push(Command::EditMaterial(chosen));
    }
    if let Some(physical) = surface.physical {
        widgets::name_and_value(
            ui,
            "Metallic, roughness",
            format!("{:.2}, {:.2}", physical.metallic, physical.roughness),
        );
        if physical.transmission > 0.0 {
            widgets::note(ui, "The surface is glass. What shows through is not counted.");
        }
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
    let (scene, total) = (editor.posed(), luminance(reading.color));
    let mut plain_row = |name: &str, color, terms| drop(row(ui, name, color, terms, None, reading, false));
    let emissive = reading.hit.surface.emissive;
    if emissive != Vec3::ZERO {
        let name = format!("Emissive {}", percent(luminance(emissive) / total));
        plain_row(&name, theme::color32(scene.render.encode(emissive)), Terms::default());
    }
    if reading.ambient != Vec3::ZERO {
        let terms = Terms { ambient: reading.ambient, ..Terms::default() };
        plain_row("Ambient light", theme::color32(scene.render.encode(scene.ambient.color)), terms);
    }
    if reading.environment != Terms::default() {
        plain_row("Environment", theme::WEAK, reading.environment);
    }
    let mut listed = Terms::default();
    for light in &reading.lights.brightest {
        listed = listed + light.terms;
        let Some(Listing { entry, name, color, is_selected }) = Listing::of(light.source, editor) else {
            continue;
        };
        if row(ui, &name, color, light.terms, Some((light, scene)), reading, is_selected).clicked() {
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
        row(ui, &format!("{} more", widgets::grouped(others)), theme::FAINT, terms, None, reading, false);
    }
}

/// How a light shows in a list.
struct Listing {
    entry: Entry,
    name: String,
    color: Color32,
    is_selected: bool,
}

impl Listing {
    /// `None` if the light is gone: a reading can be older than the scene.
    fn of(source: LightSource, editor: &Editor) -> Option<Self> {
        let scene = editor.posed();
        let entry = Some(Entry::from(source)).filter(|entry| entry.exists_in(scene))?;
        let (name, color) = match source {
            LightSource::Listed { light, copy } => {
                let (light, name) = (&scene.lights[light], entry.name(scene));
                (
                    if light.copy_count() > 1 { format!("#{copy} {name}") } else { name },
                    light_list::tint(light, scene),
                )
            }
            LightSource::Swarm { swarm, light } => {
                let color = light_list::tint(&scene.swarms[swarm].light(light, editor.clock.time), scene);
                (format!("#{light} {}", entry.name(scene)), color)
            }
        };
        let is_selected = matches!(entry, Entry::Light(_)) && editor.document.entry() == Some(entry);
        Some(Self { entry, name, color, is_selected })
    }
}

/// The light on the left and its blocker on the right. A click selects either.
fn blocked_row(ui: &mut Ui, blocked: &Blocked, editor: &Editor, commands: &mut Commands) {
    let Some(Listing { entry, name, color, is_selected }) = Listing::of(blocked.source, editor) else {
        return;
    };
    let (scene, blocker) = (editor.posed(), ObjectRef::Piece(blocked.by));
    let light = widgets::list_row(ui, is_selected);
    let (left, right) = light.rect.split_left_right_at_x(light.rect.left() + BLOCKER_COLUMN);
    ui.painter().circle_stroke(left.left_center() + vec2(9.0, 0.0), 4.25, (1.5, color));
    widgets::text_within(
        ui,
        left.with_min_x(left.left() + 20.0).with_max_x(left.right() - 6.0),
        &name,
        theme::WEAK,
    );
    widgets::text_within(ui, right, &blocker.name(scene), theme::ACCENT);
    let by = ui.interact(right, light.id.with("blocker"), Sense::click());
    let by = by.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_text("Select what is in the way");
    commands.extend(by.clicked().then_some(Command::SelectObject(blocker)));
    let light = light.on_hover_ui(|ui| {
        ui.set_width(240.0);
        ui.label(name);
        widgets::name_and_value(ui, "Would add", three(blocked.withheld));
    });
    commands.extend(light.clicked().then_some(Command::Select(Some(entry))));
    if let (Entry::Light(index), Some(enclosure)) = (entry, &blocked.enclosure) {
        ui.horizontal(|ui| {
            ui.add_space(20.0);
            shadows::sealed(ui, index, enclosure, scene, commands);
        });
    }
}

/// Each term as a share of the point's brightness. Pointing at the row gives its colours, and a `light`'s lux.
fn row(
    ui: &mut Ui,
    name: &str,
    color: Color32,
    terms: Terms,
    light: Option<(&Contribution, &Scene)>,
    reading: &Reading,
    is_selected: bool,
) -> Response {
    let response = widgets::list_row(ui, is_selected);
    let (rect, colors) = (response.rect, [terms.ambient, terms.diffuse, terms.specular]);
    widgets::lamp(ui, rect.left_center() + vec2(9.0, 0.0), color, true);
    let share = |color: Vec3| match luminance(color) / luminance(reading.color) {
        _ if color == Vec3::ZERO => ("–".into(), theme::FAINT),
        share => (percent(share), if share < NEGLIGIBLE { theme::FAINT } else { theme::TEXT }),
    };
    let seen_cell = light.filter(|_| reading.has_soft_shadows).map(|(light, _)| match light.seen {
        share if share < 1.0 => (seen(share), theme::WARNING),
        // It is behind the surface.
        _ if light.lux == 0.0 => ("–".into(), theme::FAINT),
        share => (seen(share), theme::WEAK),
    });
    let cells: Vec<_> = seen_cell.into_iter().chain(colors.map(share)).collect();
    let end = rect.right() - cells.len() as f32 * COLUMN_WIDTH + 10.0;
    widgets::text_within(ui, rect.with_min_x(rect.left() + 20.0).with_max_x(end), name, theme::TEXT);
    columns(ui, rect, cells, theme::body());
    response.on_hover_ui(|ui| {
        ui.set_width(240.0);
        ui.label(name);
        TERMS
            .into_iter()
            .zip(colors)
            .for_each(|(term, color)| widgets::name_and_value(ui, term, three(color)));
        let Some((light, scene)) = light else { return };
        widgets::name_and_value(ui, "Illuminance", lux(light.lux));
        widgets::name_and_value(ui, "Seen", seen(light.seen));
        if let Some(piece) = light.behind {
            widgets::name_and_value(ui, "Behind", ObjectRef::Piece(piece).name(scene));
        }
    })
}

fn columns(ui: &Ui, row: Rect, cells: Vec<(String, Color32)>, font: egui::FontId) {
    for (from_the_right, (text, color)) in cells.into_iter().rev().enumerate() {
        let at = pos2(row.right() - 4.0 - from_the_right as f32 * COLUMN_WIDTH, row.center().y);
        ui.painter().text(at, Align2::RIGHT_CENTER, text, font.clone(), color);
    }
}

fn lux(lux: f32) -> String {
    format!("{} lx", short(lux.into(), 3))
}

/// Only all or nothing is written as such.
fn seen(share: f32) -> String {
    let percent = if share > 0.0 && share < 1.0 { (share * 100.0).clamp(1.0, 99.0) } else { share * 100.0 };
    format!("{percent:.0}%")
}

fn percent(share: f32) -> String {
    if share < NEGLIGIBLE { "<0.1%".into() } else { format!("{:.1}%", share * 100.0) }
}

/// What is only rounding error beside the largest of them shows as 0.
fn three(vector: Vec3) -> String {
    let is_noise = vector.abs().cmplt(Vec3::splat(vector.abs().max_element() * 1e-5));
    Vec3::select(is_noise, Vec3::ZERO, vector).to_array().map(|each| short(each.into(), 3)).join(",  ")
}

/// In true coordinates.
fn place(position: Vec3, scene: &Scene) -> String {
    if scene.origin == glam::DVec3::ZERO {
        return three(position);
    }
    (scene.origin + position.as_dvec3()).to_array().map(|each| format!("{each:.2}")).join(", ")
}
