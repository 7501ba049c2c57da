//! Questions that have to be answered first. Enter gives the safe answer, and Escape cancels.

use std::path::Path;

use egui::{Color32, Context, Frame, Id, Key, Label, Modal, Modifiers, RichText, ScrollArea, Ui};

use super::parts::path_field::PathField;
use super::parts::{theme, widgets};
use super::{banners, keys};
use crate::render::FrameOptions;
use crate::viewer::disk::{FileKind, source_of, typed_path};
use crate::viewer::editor::{Command, Commands, Dialog, Editor, Then};

pub fn show(context: &Context, editor: &mut Editor, field: &mut PathField, commands: &mut Commands) {
    let Some(mut dialog) = editor.dialog.take() else {
        *field = PathField::default();
        if editor.is_opening() && opening(context, editor) {
            editor.cancel_loading();
        }
        return;
    };
    let width = if dialog == Dialog::Keys { 720.0 } else { 440.0 };
    let id = Id::unique(std::mem::discriminant(&dialog));
    let closes = modal(context, id, width, |ui| match &mut dialog {
        Dialog::Unsaved(then) => unsaved(ui, editor, then),
        Dialog::SaveAs { path, error, then } => {
            let is_chosen =
                ask_for_path(ui, ("Save as", "Save", FileKind::Scene), field, path, error.as_deref());
            if is_chosen == Some(true) {
                editor.save_as(path, then.clone());
            }
            is_chosen.is_some()
        }
        Dialog::Overwrite { path, then } => overwrite(ui, editor, path, then),
        Dialog::Choose { wanted, path } => {
            let is_chosen = ask_for_path(ui, wanted.described(), field, path, None);
            commands.extend((is_chosen == Some(true)).then(|| Command::Take(*wanted, typed_path(path))));
            is_chosen.is_some()
        }
        Dialog::System(own) => waiting(ui, editor, own),
        Dialog::EveryLight(options) => every_light(ui, **options, editor),
        Dialog::Keys => sheet(ui),
    });
    // An answer may have led to another question.
    if !closes && editor.dialog.is_none() {
        editor.dialog = Some(dialog);
    }
}

/// `contents` returns whether it is done. So does this, which counts Escape and a click outside too.
fn modal(context: &Context, id: Id, width: f32, contents: impl FnOnce(&mut Ui) -> bool) -> bool {
    let frame = Frame::window(&context.global_style()).inner_margin(16);
    let width = width.min(context.content_rect().width() - 48.0).max(80.0);
    let shown =
        Modal::new(id).frame(frame).backdrop_color(Color32::from_black_alpha(120)).show(context, |ui| {
            ui.set_width(width);
            ui.spacing_mut().item_spacing = egui::vec2(6.0, 8.0);
            contents(ui)
        });
    shown.inner || shown.should_close()
}

/// Returns whether the user has given up waiting.
fn opening(context: &Context, editor: &mut Editor) -> bool {
    let id = Id::unique("opening");
    if banners::is_loading_long(context, editor) {
        // A stray click must not cancel it.
        modal(context, id, 440.0, |ui| {
            banners::progress(ui, editor);
            false
        }) && context.input(|input| !input.pointer.any_click())
    } else {
        // Edits would be lost, so the panels are out of reach even before there is anything to show.
        Modal::new(id.with("blank"))
            .frame(Frame::NONE)
            .backdrop_color(Color32::TRANSPARENT)
            .show(context, |_| {});
        false
    }
}

fn question(ui: &mut Ui, title: &str, text: impl Into<String>) {
    ui.add(Label::new(RichText::new(title).heading()).wrap());
    ui.add(Label::new(RichText::new(text).weak()).wrap());
}

fn buttons<T>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> T) -> T {
    ui.add_space(2.0);
    ui.spacing_mut().button_padding = egui::vec2(12.0, 4.0);
    widgets::from_the_right(ui, contents)
}

/// The main button, which Enter presses unless another one has the keyboard.
fn confirms(ui: &mut Ui, text: &str) -> bool {
    let is_unclaimed = !ui.egui_wants_keyboard_input();
    widgets::main_button(ui, text).clicked()
        || (is_unclaimed && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Enter)))
}

fn unsaved(ui: &mut Ui, editor: &mut Editor, then: &Then) -> bool {
    let title = format!("Save your edits to {}?", editor.name().trim_end_matches('*'));
    question(ui, &title, "If you don't, they are lost.");
    buttons(ui, |ui| {
        let (saves, cancels, discards) =
            (confirms(ui, "Save"), ui.button("Cancel").clicked(), ui.button("Don't save").clicked());
        if saves {
            editor.save(then.clone());
        } else if discards {
            editor.proceed(then.clone());
        }
        saves || cancels || discards
    })
}

fn overwrite(ui: &mut Ui, editor: &mut Editor, path: &Path, then: &Then) -> bool {
    let title = format!("Replace {}?", path.file_name().unwrap_or_default().to_string_lossy());
    let is_own = Some(path) == source_of(&editor.document.saved().origin);
    let cause = match (is_own, editor.has_settings()) {
        (true, true) => "It would be saved as shown, with the changes that --set made.",
        (true, false) => "It has changed on disk since your edits began.",
        (false, _) => "It exists already.",
    };
    question(ui, &title, format!("{cause} What it holds now will be lost."));
    buttons(ui, |ui| {
        let (renames, cancels) = (confirms(ui, "Choose another name"), ui.button("Cancel").clicked());
        let replaces = ui.button(RichText::new("Replace").color(theme::ERROR)).clicked();
        if renames {
            editor.dialog =
                Some(Dialog::SaveAs { path: path.display().to_string(), error: None, then: then.clone() });
        } else if replaces {
            editor.write(path, then.clone());
        }
        renames || cancels || replaces
    })
}

fn waiting(ui: &mut Ui, editor: &mut Editor, own: &Dialog) -> bool {
    question(ui, "Choose a file", "The system's dialog is open in a window of its own.");
    buttons(ui, |ui| {
        let (cancels, types) = (ui.button("Cancel").clicked(), ui.button("Type a path instead").clicked());
        if types {
            editor.dialog = Some(own.clone());
        }
        cancels || types
    })
}

/// `Some(true)` once a path is chosen, and `Some(false)` if the user cancels.
fn ask_for_path(
    ui: &mut Ui,
    (title, verb, kind): (&str, &str, FileKind),
    field: &mut PathField,
    path: &mut String,
    error: Option<&str>,
) -> Option<bool> {
    ui.heading(title);
    let is_entered = field.show(ui, path, kind);
    if let Some(error) = error {
        ui.add(Label::new(RichText::new(error).color(theme::ERROR)).wrap());
    }
    buttons(ui, |ui| {
        let (is_chosen, cancels) =
            (widgets::main_button(ui, verb).clicked() || is_entered, ui.button("Cancel").clicked());
        (is_chosen || cancels).then_some(is_chosen)
    })
}

fn every_light(ui: &mut Ui, options: FrameOptions, editor: &mut Editor) -> bool {
    let lights = widgets::lights(editor.shown().light_count());
    let text = format!(
        "Every pixel would evaluate {lights}. A frame may take minutes, and the window will not answer meanwhile."
    );
    question(ui, "Switch culling off?", text);
    buttons(ui, |ui| {
        let (keeps, switches) = (confirms(ui, "Keep culling"), ui.button("Switch it off").clicked());
        if switches {
            editor.options = FrameOptions { size: editor.options.size, ..options };
        }
        keeps || switches
    })
}

fn sheet(ui: &mut Ui) -> bool {
    let title = ui.horizontal(|ui| {
        ui.heading("Mouse and keys");
        widgets::from_the_right(ui, |ui| widgets::quiet_button(ui, "×", false).clicked())
    });
    ui.spacing_mut().item_spacing.y = 4.0;
    let height = (ui.ctx().content_rect().height() - 110.0).max(40.0);
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, keys::sheet);
    title.inner || ui.input(|input| input.key_pressed(Key::F1) || input.key_pressed(Key::Questionmark))
}
