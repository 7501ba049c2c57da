//! The material editor.

use egui::{Align2, Button, TextEdit, Ui, vec2};

use super::{material_fields, textures};
use crate::scene::Shading;
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::MaterialRef;
use crate::viewer::ui::parts::{fields, theme, widgets};

const SHOWN_ROWS: usize = 7;

pub fn list(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    let scene = editor.document.scene();
    let all = MaterialRef::all(scene);
    let row = all.iter().position(|each| Some(*each) == editor.layout.material).unwrap_or(0);
    let is_new = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or(ui.scope_id(), 0), row)) != row;
    let mut chosen = None;
    widgets::list(
        ui,
        "materials",
        all.len(),
        all.len().clamp(1, SHOWN_ROWS),
        is_new.then_some(row),
        |ui, index| {
            let Some(material) = all[index].get(scene) else { return };
            let response = widgets::list_row(ui, index == row);
            let rect = response.rect.shrink2(vec2(6.0, 0.0));
            let color = theme::color32(scene.render.encode(material.diffuse));
            widgets::lamp(ui, rect.left_center() + vec2(5.0, 0.0), color, true);
            let owner: String = all[index].owner(scene).unwrap_or_default().chars().take(18).collect();
            let owner = ui.painter().text(
                rect.right_center(),
                Align2::RIGHT_CENTER,
                owner,
                theme::small(),
                theme::WEAK,
            );
            let name = rect.with_min_x(rect.left() + 18.0).with_max_x(owner.left() - 6.0);
            widgets::text_within(
                ui,
                name,
                &material.name,
                if index == row { theme::ACCENT } else { theme::TEXT },
            );
            if response.clicked() {
                chosen = Some(all[index]);
            }
        },
    );
    commands.extend(chosen.map(Command::EditMaterial));
    editor.layout.material = all.get(row).copied();
    ui.horizontal(|ui| {
        let add = ui.button("Add").on_hover_text("Add a material like this one, to give to objects");
        commands.extend(add.clicked().then_some(Command::AddMaterial));
        let is_named = matches!(editor.layout.material, Some(MaterialRef::Named(_)));
        let delete = widgets::from_the_right(ui, |ui| ui.add_enabled(is_named, Button::new("Delete")));
        commands.extend(delete.clicked().then_some(Command::DeleteMaterial));
    });
}

pub fn fields(ui: &mut Ui, editor: &mut Editor, chosen: Option<MaterialRef>, commands: &mut Commands) {
    let scene = editor.document.scene();
    let Some((chosen, before)) = chosen.and_then(|it| Some((it, it.get(scene)?))) else {
        return widgets::note(ui, "The scene has no materials.");
    };
    let (mut material, settings) = (before.clone(), &scene.render);
    ui.add_space(4.0);
    let show = if settings.shading == Shading::Physical {
        material_fields::physical
    } else {
        material_fields::phong
    };
    let name = matches!(chosen, MaterialRef::Named(_)).then(|| {
        fields::row(ui, "Name", "What objects and the scene file call it", |ui| {
            let (id, width) = (ui.scope_id().with(("name", chosen)), ui.available_width() - 8.0);
            widgets::entered_text(ui, id, &before.name, |text| {
                TextEdit::singleline(text).desired_width(width)
            })
        })
    });
    ui.push_id(chosen, |ui| show(ui, &mut material, settings));
    if material != before {
        editor.edit(|scene| chosen.set(scene, material));
    }
    if let Some(name) = name.flatten().filter(|name| !name.trim().is_empty()) {
        editor.edit(|scene| chosen.rename(scene, Some(name.trim().into())));
    }
    textures::show(ui, editor, chosen, commands);
}
