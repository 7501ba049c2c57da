//! Where the selected object is, and what it takes from its model.

use egui::{Label, Ui};

use super::{animations, shadows};
use crate::scene::{ModelSource, Object, UpAxis};
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::{ObjectRef, Tool, brought, placing};
use crate::viewer::ui::parts::fields::{self, ANY};
use crate::viewer::ui::parts::widgets;

pub fn show(ui: &mut Ui, editor: &mut Editor, chosen: ObjectRef, commands: &mut Commands) {
    let tools = [("Move", Tool::Move), ("Turn", Tool::Turn), ("Scale", Tool::Scale)];
    let help = "What dragging the handles in the picture does. T goes to the next.";
    fields::choice(ui, "Handles", help, &mut editor.layout.tool, &tools);

    let (scene, index) = (editor.document.scene(), chosen.index());
    let mut object = scene.objects[index].clone();
    placement(ui, &mut object, editor, index);
    if let ModelSource::File { mut up, .. } = object.model.source {
        let help = "The axis that points up in the model's file. Choose Z if it lies on its back.";
        if fields::choice(ui, "Up axis", help, &mut up, &[("Y", UpAxis::Y), ("Z", UpAxis::Z)]) {
            commands.push(Command::Upright(up));
        }
    }
    let help = "Whether the object blocks light, in all its parts and copies";
    shadows::switch(ui, help, &mut object.casts_shadows, &scene.render);
    if !object.model.lights.is_empty() {
        fields::row(ui, "Own lights", "Whether the lights in the model's file shine", |ui| {
            if object.model_lights || !brought::lights_are_listed(scene, &object) {
                widgets::switch(ui, &mut object.model_lights);
                ui.weak(widgets::lights(object.model.lights.len() as u64));
            } else {
                ui.weak("On the Lights tab");
            }
        });
    }
    if matches!(chosen, ObjectRef::Piece(_)) && object.model.parts.len() > 1 {
        let help = "The part of the model that was clicked";
        fields::row(ui, "Part", help, |ui| ui.add(Label::new(chosen.name(scene)).truncate()));
    }
    let has_animations = !object.model.animations().is_empty();
    if object != scene.objects[index] {
        editor.edit(|scene| scene.objects[index] = object);
    }
    if has_animations {
        fields::row(ui, "Animation", animations::HELP, |ui| animations::choose(ui, editor, index));
    }
}

fn placement(ui: &mut Ui, object: &mut Object, editor: &Editor, index: usize) {
    let (mut place, mut rotation, mut scale) = (object.place(), object.rotation, object.scale);
    let (origin, speed) = (editor.document.scene().origin, editor.document.scale() / 500.0);
    fields::place(ui, "Position", "Where the model's origin is", &mut place, origin, speed);
    fields::vector(ui, "Rotation", "Degrees about X, then Y, then Z", &mut rotation, 0.5, ANY);
    let speed = scale.abs().max_element().max(1e-6) / 200.0;
    fields::vector(ui, "Scale", "Along its own X, Y and Z", &mut scale, speed, ANY);
    if place != object.place() {
        object.set_place(place);
    }
    if (rotation, scale) != (object.rotation, object.scale) {
        let pivot = placing::pivot(&editor.posed().objects[index]);
        placing::about(object, pivot, |it| (it.rotation, it.scale) = (rotation, scale));
    }
}
