//! The list of a model's animations.

use egui::{Button, Ui};

use crate::scene::Object;
use crate::viewer::editor::Editor;
use crate::viewer::state::brought;
use crate::viewer::ui::parts::widgets;

const AT_REST: &str = "At rest";
pub const HELP: &str = "The model's animation that plays in a loop. Ctrl+click plays several together.";

/// The object that the time bar chooses for: the selected one, or else the first that has animations.
pub fn in_the_time_bar(editor: &Editor) -> Option<usize> {
    let objects = &editor.document.scene().objects;
    let selected = editor.document.object().map(|object| object.index());
    selected.into_iter().chain(0..objects.len()).find(|index| !objects[*index].model.animations().is_empty())
}

/// Across the available width. What is chosen starts from its beginning.
pub fn choose(ui: &mut Ui, editor: &mut Editor, index: usize) {
    let mut object = editor.document.scene().objects[index].clone();
    let playing = object.playing();
    let chosen = match playing[..] {
        [] => AT_REST.into(),
        [only] => name(&object, only),
        _ => format!("{} animations", playing.len()),
    };
    widgets::drop_down(ui, "animations", &chosen, |ui| {
        if ui.selectable_label(playing.is_empty(), AT_REST).clicked() {
            object.animations.clear();
        }
        for each in 0..object.model.animations().len() {
            let length = format!("{} s", widgets::short(object.model.animations()[each].duration.0, 3));
            let row = Button::selectable(playing.contains(&each), name(&object, each)).shortcut_text(length);
            if ui.add(row).clicked() {
                brought::play(&mut object, each, !ui.input(|input| input.modifiers.command));
            }
        }
    });
    if object.playing() != playing {
        editor.edit(|scene| scene.objects[index] = object);
        editor.clock.restart();
    }
}

fn name(object: &Object, index: usize) -> String {
    let own = &object.model.animations()[index].name;
    if own.is_empty() { format!("Animation {index}") } else { own.clone() }
}
