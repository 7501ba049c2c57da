//! The list of objects, and what can be changed of the selected one.

use egui::{Align2, Button, Ui, vec2};

use super::{materials, object_fields};
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::ObjectRef;
use crate::viewer::ui::parts::{fields, theme, widgets};
use crate::viewer::ui::{keys, menus};

const SHOWN_ROWS: usize = 5;

pub fn list(ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
    let (scene, chosen) = (editor.document.scene(), editor.document.object().map(ObjectRef::index));
    let id = ui.scope_id().with("revealed object");
    let is_new = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(id, None), chosen)) != chosen;
    let count = scene.objects.len();
    widgets::list(ui, "objects", count, SHOWN_ROWS, chosen.filter(|_| is_new), |ui, index| {
        let Some(object) = scene.objects.get(index) else { return };
        let response = widgets::list_row(ui, chosen == Some(index));
        let rect = response.rect.shrink2(vec2(6.0, 0.0));
        let detail = match object.copy_count() {
            _ if !object.casts_shadows => "no shadow".into(),
            1 => String::new(),
            copies => format!("{} copies", widgets::grouped(copies)),
        };
        let detail =
            ui.painter().text(rect.right_center(), Align2::RIGHT_CENTER, detail, theme::small(), theme::WEAK);
        let color = if chosen == Some(index) { theme::ACCENT } else { theme::TEXT };
        let whole = ObjectRef::Whole(index);
        widgets::text_within(ui, rect.with_max_x(detail.left() - 6.0), &whole.name(scene), color);
        commands.extend(response.clicked().then_some(Command::SelectObject(whole)));
        commands.extend(response.double_clicked().then_some(Command::Frame));
    });
    ui.horizontal(|ui| {
        ui.menu_button("Add…", |ui| menus::add_object(ui, commands));
        widgets::from_the_right(ui, |ui| {
            for (name, command) in [
                ("Delete", Command::Delete),
                ("Duplicate", Command::Duplicate),
                ("Set down", Command::SetDown),
            ] {
                let button = ui.add_enabled(chosen.is_some(), Button::new(name));
                commands.extend(button.on_hover_text(keys::help(ui, &command)).clicked().then_some(command));
            }
        });
    });
}

pub fn fields(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    ui.add_space(4.0);
    let Some(chosen) = editor.document.object() else {
        return widgets::note(ui, "Select an object here, or click it in the picture.");
    };
    ui.push_id(chosen.index(), |ui| object_fields::show(ui, editor, chosen, commands));
    widgets::heading(ui, "Material");
    choose_material(ui, editor, chosen.index(), commands);
    match chosen.material(editor.document.scene()) {
        Some(material) => materials::fields(ui, editor, Some(material), commands),
        None => widgets::note(ui, "It has several. Click a part of it in the picture to see that one's."),
    }
}

fn choose_material(ui: &mut Ui, editor: &mut Editor, index: usize, commands: &mut Commands) {
    const OWN: &str = "The model's own";
    let scene = editor.document.scene();
    let mut name = scene.objects[index].material.clone();
    fields::row(ui, "Uses", "One of the scene's materials replaces all of the model's own", |ui| {
        widgets::drop_down(ui, "material", &name.clone().unwrap_or(OWN.into()), |ui| {
            commands
                .extend(ui.selectable_label(false, "New material").clicked().then_some(Command::AddMaterial));
            ui.selectable_value(&mut name, None, OWN);
            for material in &scene.materials {
                ui.selectable_value(&mut name, Some(material.name.clone()), &material.name);
            }
        });
    });
    if name != scene.objects[index].material {
        editor.edit(|scene| scene.objects[index].material = name);
    }
}
