//! The list of lights and swarms, and the buttons under it.

use egui::{Align2, Button, Color32, Rect, Sense, Ui, vec2};

use crate::render::gizmo_color;
use crate::scene::{Light, Motion, Scene};
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::{Addition, Entry};
use crate::viewer::ui::parts::theme::{self, ROW_HEIGHT};
use crate::viewer::ui::parts::widgets;
use crate::viewer::ui::{keys, menus};

const SHOWN_ROWS: usize = 5;

#[derive(Default)]
pub struct LightList {
    /// The selection that the list last scrolled to.
    revealed: Option<Entry>,
}

impl LightList {
    pub fn show(&mut self, ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
        let (scene, selection) = (editor.document.scene(), editor.document.entry());
        let is_new = std::mem::replace(&mut self.revealed, selection) != selection;
        let reveals = selection.filter(|_| is_new).map(|entry| entry.row(scene));
        widgets::list(ui, "lights", Entry::count(scene), SHOWN_ROWS, reveals, |ui, index| {
            Entry::at_row(scene, index).into_iter().for_each(|entry| row(ui, editor, entry, commands));
        });
        ui.horizontal(|ui| {
            ui.menu_button("Add…", |ui| menus::add_light(ui, commands));
            widgets::from_the_right(ui, |ui| {
                for (name, command) in
                    [("Delete", Command::Delete), ("Duplicate", Command::Duplicate), ("Solo", Command::Solo)]
                {
                    let is_on = command == Command::Solo && editor.preview.solo.is_some();
                    let button = ui.add_enabled(selection.is_some(), Button::new(name).selected(is_on));
                    if button.on_hover_text(keys::help(ui, &command)).clicked() {
                        commands.push(command);
                    }
                }
            });
        });
    }
}

fn row(ui: &mut Ui, editor: &Editor, entry: Entry, commands: &mut Commands) {
    let scene = editor.document.scene();
    let (index, is_selected) = (entry.row(scene), editor.document.entry() == Some(entry));
    let response = widgets::list_row(ui, is_selected);
    let rect = response.rect;
    let lamp = Rect::from_min_size(rect.min + vec2(16.0, 0.0), vec2(ROW_HEIGHT, ROW_HEIGHT));
    let switch = ui.interact(lamp, response.id.with("switch"), Sense::CLICK);
    if switch.on_hover_cursor(egui::CursorIcon::PointingHand).on_hover_text("Switch on or off").clicked() {
        commands.push(Command::Switch(index));
    } else if response.double_clicked() {
        commands.extend([Command::Select(Some(entry)), Command::Frame]);
    } else if response.clicked() {
        commands.push(Command::Select(Some(entry)));
    }

    if response.contains_pointer() && editor.landing_in().is_some() {
        commands.push(Command::Land(Some(entry)));
    }

    if index < 9 {
        let at = rect.left_center() + vec2(9.0, 0.0);
        ui.painter().text(at, Align2::CENTER_CENTER, index + 1, theme::small(), theme::FAINT);
    }
    let (color, detail) = match entry {
        Entry::Light(index) => (tint(&scene.lights[index], scene), detail(&scene.lights[index])),
        Entry::Swarm(index) => (theme::TEXT, widgets::lights(scene.swarms[index].count.into())),
    };
    widgets::lamp(ui, lamp.center(), color, entry.is_enabled(scene));
    let right = rect.right_center() - vec2(6.0, 0.0);
    let detail = ui.painter().text(right, Align2::RIGHT_CENTER, detail, theme::small(), theme::WEAK);
    let is_lit = entry.exists_in(editor.shown()) && entry.is_enabled(editor.shown());
    let color = match (is_selected, is_lit) {
        (true, _) => theme::ACCENT,
        (false, true) => theme::TEXT,
        (false, false) => theme::FAINT,
    };
    let name = rect.with_min_x(lamp.right() + 2.0).with_max_x(detail.left() - 6.0);
    widgets::text_within(ui, name, &entry.name(scene), color);
}

/// As its gizmo shows it.
pub fn tint(light: &Light, scene: &Scene) -> Color32 {
    theme::color32(gizmo_color(light, scene))
}

/// What its name does not already say.
fn detail(light: &Light) -> String {
    match light.motion {
        Some(Motion::Orbit { .. }) => "orbit".into(),
        Some(Motion::Flashlight) => "flashlight".into(),
        Some(Motion::Sun { .. }) => "sun".into(),
        None if light.copy_count() > 1 => widgets::lights(light.copy_count()),
        None if light.name.is_some() => Addition::Light(light.kind).name().to_lowercase(),
        None => String::new(),
    }
}
