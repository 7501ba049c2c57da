//! The material editor.

use egui::{Align2, Button, TextEdit, Ui, vec2};

use super::{material_fields, textures};
use crate::scene::{Material, RenderSettings, Shading};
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

type Values = fn(&mut Ui, &mut Material, &RenderSettings);

/// What is changed most often comes first.
pub fn fields(ui: &mut Ui, editor: &mut Editor, chosen: Option<MaterialRef>, commands: &mut Commands) {
    let scene = editor.document.scene();
    let Some((chosen, material)) = chosen.and_then(|it| Some((it, it.get(scene)?))) else {
        return widgets::note(ui, "The scene has no materials.");
    };
    let [first, rest]: [Values; 2] = match scene.render.shading {
        Shading::Physical => [material_fields::physical, material_fields::finish],
        Shading::Phong => [material_fields::phong, material_fields::highlights],
    };
    ui.add_space(4.0);
    if matches!(chosen, MaterialRef::Named(_)) {
        name(ui, editor, chosen, &material.name);
    }
    ui.push_id(chosen, |ui| {
        values(ui, editor, chosen, first);
        ui.scope(|ui| textures::show(ui, editor, chosen, commands));
        values(ui, editor, chosen, rest);
    });
}

fn name(ui: &mut Ui, editor: &mut Editor, chosen: MaterialRef, present: &str) {
    let entered = fields::row(ui, "Name", "What objects and the scene file call it", |ui| {
        let (id, width) = (ui.scope_id().with(("name", chosen)), ui.available_width() - 8.0);
        widgets::entered_text(ui, id, present, |text| TextEdit::singleline(text).desired_width(width))
    });
    if let Some(name) = entered.filter(|name| !name.trim().is_empty()) {
        editor.edit(|scene| chosen.rename(scene, Some(name.trim().into())));
    }
}

fn values(ui: &mut Ui, editor: &mut Editor, chosen: MaterialRef, show: Values) {
    let Some(before) = chosen.get(editor.document.scene()) else { return };
    let mut material = before.clone();
    show(ui, &mut material, &editor.document.scene().render);
    if material != before {
        editor.edit(|scene| chosen.set(scene, material));
    }
}
