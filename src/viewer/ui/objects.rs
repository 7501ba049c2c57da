//! The list of objects, and what can be changed of the selected one.

use egui::{Align2, Ui, vec2};

use super::{fields, materials, shadows, theme, widgets};
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::ObjectRef;

const SHOWN_ROWS: usize = 6;

pub fn list(ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
    let (scene, chosen) = (editor.document.scene(), editor.layout.object.map(ObjectRef::index));
    let id = ui.scope_id().with("revealed object");
    let is_new = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, None), chosen)) != chosen;
    let count = scene.objects.len();
    widgets::list(
        ui,
        "objects",
        count,
        count.clamp(1, SHOWN_ROWS),
        chosen.filter(|_| is_new),
        |ui, index| {
            let Some(object) = scene.objects.get(index) else { return };
            let response = widgets::list_row(ui, chosen == Some(index));
            let rect = response.rect.shrink2(vec2(6.0, 0.0));
            let detail = match object.copy_count() {
                _ if !object.casts_shadows => "no shadow".into(),
                1 => String::new(),
                copies => format!("{} copies", widgets::grouped(copies)),
            };
            let detail = ui.painter().text(
                rect.right_center(),
                Align2::RIGHT_CENTER,
                detail,
                theme::small(),
                theme::WEAK,
            );
            let color = if chosen == Some(index) { theme::ACCENT } else { theme::TEXT };
            let whole = ObjectRef::Whole(index);
            widgets::text_within(ui, rect.with_max_x(detail.left() - 6.0), &whole.name(scene), color);
            commands.extend(response.clicked().then_some(Command::SelectObject(whole)));
            commands.extend(response.double_clicked().then_some(Command::Frame));
        },
    );
}

pub fn fields(ui: &mut Ui, editor: &mut Editor) {
    let scene = editor.document.scene();
    ui.add_space(4.0);
    let Some((chosen, object)) =
        editor.layout.object.and_then(|it| Some((it, scene.objects.get(it.index())?)))
    else {
        return widgets::note(ui, "Select an object here, or by its name in the inspector.");
    };
    let (mut casts, material) = (object.casts_shadows, chosen.material(scene));
    if matches!(chosen, ObjectRef::Piece(_)) && object.model.parts.len() > 1 {
        let help = "The part of the model that is outlined";
        fields::row(ui, "Part", help, |ui| ui.add(egui::Label::new(chosen.name(scene)).truncate()));
    }
    shadows::switch(
        ui,
        "Whether the object blocks light, in all its parts and copies",
        &mut casts,
        &scene.render,
    );
    if casts != object.casts_shadows {
        editor.edit(|scene| scene.objects[chosen.index()].casts_shadows = casts);
    }
    match material.and_then(|it| Some((it, it.get(editor.document.scene())?.name))) {
        Some((material, name)) => {
            widgets::heading(ui, &format!("Material: {}", name.chars().take(28).collect::<String>()));
            materials::fields(ui, editor, Some(material));
        }
        None => widgets::note(ui, "Its materials are on the Materials tab."),
    }
}
