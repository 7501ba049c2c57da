//! The textures of a material.

use egui::{Button, Label, Ui};

use crate::import::TextureSlot;
use crate::scene::{AlphaMode, Material, Shading};
use crate::viewer::editor::{Command, Commands, Editor, Wanted};
use crate::viewer::state::MaterialRef;
use crate::viewer::ui::parts::{fields, widgets};

pub fn show(ui: &mut Ui, editor: &mut Editor, chosen: MaterialRef, commands: &mut Commands) {
    let scene = editor.document.scene();
    let Some(mut material) = chosen.get(scene) else { return };
    widgets::heading(ui, "Textures");
    if !chosen.takes_textures(scene) {
        return of_a_model(ui, &material.under(scene.render.shading));
    }
    let slots = TextureSlot::used(scene.render.shading == Shading::Physical);
    let (filled, empty): (Vec<_>, Vec<_>) = slots.partition(|slot| slot.of(&mut material).is_some());
    let mut removed = None;
    for slot in filled {
        let Some(map) = slot.of(&mut material) else { continue };
        let (width, height) = map.texture.pixels.dimensions();
        fields::row(ui, slot.name(), &format!("{width}×{height}"), |ui| {
            widgets::from_the_right(ui, |ui| {
                let remove = widgets::quiet_button(ui, "×", false).on_hover_text("Remove this texture");
                removed = removed.or(remove.clicked().then_some(slot));
                let name = ui.add_sized(ui.available_size(), Button::new(&map.texture.name).truncate());
                let is_clicked = name.on_hover_text("Choose another picture").clicked();
                commands.extend(is_clicked.then_some(Command::AskFor(Wanted::Texture(chosen, slot))));
            });
        });
    }
    fields::row(ui, "", "A picture that is dropped on the window becomes the colour texture", |ui| {
        widgets::drop_down(ui, "textures", "Add a texture…", |ui| {
            let clicked = empty.into_iter().filter(|slot| ui.selectable_label(false, slot.name()).clicked());
            commands.extend(clicked.map(|slot| Command::AskFor(Wanted::Texture(chosen, slot))));
        });
    });
    if let Some(slot) = removed {
        editor.edit(|scene| chosen.set_texture(scene, slot, None));
    } else if material.texture.is_some() || material.opacity_texture.is_some() {
        let cutout = if let AlphaMode::Cutout(_) = material.alpha_mode {
            material.alpha_mode
        } else {
            AlphaMode::Cutout(0.5)
        };
        let modes = [("Ignore", AlphaMode::Ignored), ("Cut out", cutout), ("Blend", AlphaMode::Blend)];
        if fields::choice(
            ui,
            "Alpha",
            "What the textures' transparent parts do",
            &mut material.alpha_mode,
            &modes,
        ) {
            editor.edit(|scene| chosen.set(scene, material));
        }
    }
}

fn of_a_model(ui: &mut Ui, material: &Material) {
    for (usage, map) in material.maps() {
        let Some(map) = map else { continue };
        let (width, height) = map.texture.pixels.dimensions();
        fields::row(ui, usage.name, &format!("{width}×{height}"), |ui| {
            ui.add(Label::new(&map.texture.name).truncate())
        });
    }
    widgets::note(ui, "A model's textures are its file's. For others, give the object a new material.");
}
