//! What several panels say about shadows.

use egui::{Align, Layout, Sense, Ui, vec2};

use crate::scene::{RenderSettings, Scene};
use crate::viewer::editor::{Command, Commands};
use crate::viewer::state::{Enclosure, ObjectRef};
use crate::viewer::ui::parts::{fields, theme, widgets};

/// The row for a `casts_shadows`.
pub fn switch(ui: &mut Ui, help: &str, casts: &mut bool, settings: &RenderSettings) {
    fields::row(ui, "Casts shadow", help, |ui| {
        widgets::switch(ui, casts);
        if !settings.shadows {
            ui.add_space(2.0);
            widgets::note(ui, "Shadows are off in Scene");
        }
    });
}

/// One row that says that listed light number `light` is sealed in, and offers to mend that.
pub fn sealed(ui: &mut Ui, light: usize, enclosure: &Enclosure, scene: &Scene, commands: &mut Commands) {
    let lamp = ObjectRef::Piece(enclosure.pieces[0]);
    let size = vec2(ui.available_width(), theme::ROW_HEIGHT + 4.0);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        let help = "Stops what is around the light from casting shadows. Undo takes that back.";
        let is_clicked = widgets::main_button(ui, "Let it out").on_hover_text(help).clicked();
        commands.extend(is_clicked.then_some(Command::LetOut(light)));
        let (rect, name) =
            ui.allocate_exact_size(vec2(ui.available_width(), theme::ROW_HEIGHT), Sense::click());
        widgets::text_within(ui, rect, &format!("Sealed inside {}", lamp.name(scene)), theme::WARNING);
        let name = name.on_hover_cursor(egui::CursorIcon::PointingHand);
        let is_clicked =
            name.on_hover_text("None of this light gets out. Click to select what holds it.").clicked();
        commands.extend(is_clicked.then_some(Command::SelectObject(lamp)));
    });
}
