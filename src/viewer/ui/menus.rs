//! What the menus hold.

use egui::{Button, ScrollArea, Ui, vec2};

use super::keys;
use super::parts::theme::ROW_HEIGHT;
use super::parts::widgets;
use crate::import::BUILT_IN_SCENES;
use crate::render::View;
use crate::scene::{Scene, Selector, Shape};
use crate::viewer::editor::{Command, Commands, Editor, Wanted};
use crate::viewer::state::{Addition, Preview, Side, brought};

fn item(ui: &mut Ui, name: &str, command: Command, applies: bool, commands: &mut Commands) {
    let button =
        Button::new(name).shortcut_text(keys::shortcut(ui, &command)).min_size(vec2(210.0, ROW_HEIGHT));
    if ui.add_enabled(applies, button).clicked() {
        commands.push(command);
    }
}

pub fn file(ui: &mut Ui, commands: &mut Commands) {
    item(ui, "New scene", Command::New, true, commands);
    item(ui, "Open…", Command::AskFor(Wanted::Scene), true, commands);
    ui.menu_button("Open a built-in scene", |ui| {
        for (name, description) in BUILT_IN_SCENES {
            if ui.button(*name).on_hover_text(widgets::capitalised(description)).clicked() {
                commands.push(Command::Take(Wanted::Scene, name.into()));
            }
        }
    });
    item(ui, "Reload from disk", Command::Reload, true, commands);
    ui.separator();
    item(ui, "Save", Command::Save, true, commands);
    item(ui, "Save as…", Command::SaveAs, true, commands);
    ui.separator();
    item(ui, "Screenshot", Command::Screenshot, true, commands);
    item(ui, "Capture for RenderDoc", Command::Capture, true, commands);
    ui.separator();
    item(ui, "Quit", Command::Quit, true, commands);
}

pub fn edit(ui: &mut Ui, editor: &Editor, commands: &mut Commands) {
    item(ui, "Undo", Command::Undo, editor.document.can_undo(), commands);
    item(ui, "Redo", Command::Redo, editor.document.can_redo(), commands);
    ui.separator();
    let has_selection = editor.document.selection().is_some();
    item(ui, "Duplicate", Command::Duplicate, has_selection, commands);
    item(ui, "Delete", Command::Delete, has_selection, commands);
    item(ui, "Set down", Command::SetDown, editor.document.object().is_some(), commands);
    ui.separator();
    item(ui, "Store this view", Command::StoreCamera, true, commands);
}

pub fn add(ui: &mut Ui, commands: &mut Commands) {
    add_object(ui, commands);
    ui.separator();
    add_light(ui, commands);
    ui.separator();
    item(ui, "Environment…", Command::AskFor(Wanted::Environment), true, commands);
}

pub fn add_object(ui: &mut Ui, commands: &mut Commands) {
    item(ui, "Floor", Command::AddFloor, true, commands);
    for shape in [Shape::Cube, Shape::Sphere, Shape::Plane] {
        item(ui, &widgets::capitalised(shape.name()), Command::AddShape(shape), true, commands);
    }
    item(ui, "Model…", Command::AskFor(Wanted::Model), true, commands);
}

pub fn add_light(ui: &mut Ui, commands: &mut Commands) {
    for addition in Addition::ALL {
        let kind = if addition == Addition::Swarm { "of lights" } else { "light" };
        item(ui, &format!("{} {kind}", addition.name()), Command::Add(addition), true, commands);
    }
}

pub fn camera_name(camera: &Selector) -> String {
    match camera {
        Selector::Name(name) => name.clone(),
        Selector::Number(number) => format!("Camera {number}"),
    }
}

/// Those that the scene's models bring.
pub fn cameras(ui: &mut Ui, scene: &Scene, commands: &mut Commands) {
    let in_use = brought::camera_in_use(scene);
    for camera in brought::cameras(scene) {
        if ui.selectable_label(in_use.as_ref() == Some(&camera), camera_name(&camera)).clicked() {
            commands.push(Command::LookThrough(camera));
        }
    }
}

pub fn view(ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
    item(ui, "Frame the selection", Command::Frame, true, commands);
    item(ui, "Reset the camera", Command::ResetCamera, !editor.navigator.is_home(), commands);
    ui.menu_button("Look from", |ui| {
        Side::ALL
            .into_iter()
            .for_each(|(name, side)| item(ui, name, Command::LookFrom(side), true, commands));
    });
    let scene = editor.document.scene();
    if !brought::cameras(scene).is_empty() {
        ui.menu_button("Look through", |ui| {
            ScrollArea::vertical().show(ui, |ui| cameras(ui, scene, commands))
        });
    }
    let other = if editor.navigator.camera().height.is_some() { "Perspective" } else { "Orthographic" };
    item(ui, other, Command::Orthographic, true, commands);
    ui.separator();
    let flashlight =
        if Preview::has_flashlight_on(editor.shown()) { "Flashlight off" } else { "Flashlight on" };
    item(ui, flashlight, Command::Flashlight, true, commands);
    let solo = if editor.preview.solo.is_some() { "End solo" } else { "Solo the selection" };
    item(ui, solo, Command::Solo, editor.document.entry().or(editor.preview.solo).is_some(), commands);
    ui.menu_button("Show", |ui| {
        for (name, view) in View::NAMES {
            ui.selectable_value(&mut editor.options.view, view, widgets::capitalised(name));
        }
    });
    ui.separator();
    item(
        ui,
        if editor.options.gizmos { "Hide gizmos" } else { "Show gizmos" },
        Command::Gizmos,
        true,
        commands,
    );
    let grid = if editor.layout.shows_grid { "Hide the ground grid" } else { "Show the ground grid" };
    item(ui, grid, Command::Grid, true, commands);
    item(ui, "Hide all panels", Command::Panels, true, commands);
}
