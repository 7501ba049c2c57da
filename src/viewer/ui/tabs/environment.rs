//! The light from far away.

use egui::Ui;

use crate::scene::Environment;
use crate::viewer::editor::{Command, Commands, Editor, Wanted};
use crate::viewer::ui::parts::fields::{self, Span};
use crate::viewer::ui::parts::widgets;

pub fn show(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    let before = &editor.document.scene().environment;
    widgets::heading(ui, "Environment");
    let mut is_on = before.is_some();
    let help = "Light from all around. Drop an HDR or EXR picture on the window to use that.";
    fields::row(ui, "Shines", help, |ui| {
        widgets::switch(ui, &mut is_on);
        let name = |it: &Environment| Some(it.map.as_ref()?.path.file_name()?.to_string_lossy().into_owned());
        let button = egui::Button::new(before.as_ref().and_then(name).unwrap_or("Studio".into())).truncate();
        let is_clicked =
            ui.add_sized(ui.available_size(), button).on_hover_text("Choose a picture").clicked();
        commands.extend(is_clicked.then_some(Command::AskFor(Wanted::Environment)));
    });
    // Switched on again, it is as it was.
    let last = ui.data_mut(|data| {
        let last = data.get_temp_mut_or_default::<Environment>(egui::Id::unique("last environment"));
        before.iter().for_each(|it| last.clone_from(it));
        last.clone()
    });
    let mut edited = is_on.then_some(last);
    if let Some(Environment { intensity, rotation, visible, .. }) = &mut edited {
        fields::slider(
            ui,
            "Strength",
            "Multiplies its light",
            intensity,
            Span::logarithmic(1.0 / 64.0, 16.0),
        );
        fields::slider(ui, "Rotation", "About the vertical", &mut rotation.0, Span::degrees(360.0));
        fields::row(ui, "Visible", "Shows it in place of the background", |ui| widgets::switch(ui, visible));
    }
    if edited != *before {
        editor.edit(|scene| scene.environment = edited);
    }
}
