//! The keyboard. One table gives the shortcuts, the hints in menus and the sheet of all keys.

use std::collections::HashSet;

use egui::{Context, Event, Key, KeyboardShortcut, Modifiers, Popup, Ui};
use glam::Vec3;

use super::parts::{theme, widgets};
use crate::scene::LightKind;
use crate::viewer::editor::{Command, Commands, Editor, Wanted};
use crate::viewer::state::{Addition, Side};

struct Binding {
    command: Command,
    does: &'static str,
    /// The first is the one that is shown.
    keys: &'static [(Modifiers, Key)],
}

const fn bind(command: Command, does: &'static str, keys: &'static [(Modifiers, Key)]) -> Binding {
    Binding { command, does, keys }
}

const PLAIN: Modifiers = Modifiers::NONE;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(Modifiers::SHIFT);

static CAMERA: [Binding; 7] = [
    bind(Command::Frame, "Frame the selection, or the scene", &[(PLAIN, Key::F), (PLAIN, Key::Period)]),
    bind(Command::ResetCamera, "Go back to the scene's camera", &[(PLAIN, Key::R), (PLAIN, Key::Home)]),
    bind(Command::StoreCamera, "Make this view the scene's camera", &[(CTRL_SHIFT, Key::F)]),
    bind(Command::LookFrom(Side::Front), "From the front; again, the back", &[(CTRL, Key::Num1)]),
    bind(Command::LookFrom(Side::Right), "From the right; again, the left", &[(CTRL, Key::Num3)]),
    bind(Command::LookFrom(Side::Top), "From the top; again, the bottom", &[(CTRL, Key::Num7)]),
    bind(Command::Orthographic, "Orthographic or perspective", &[(CTRL, Key::Num5)]),
];
static EDITING: [Binding; 11] = [
    bind(Command::AskFor(Wanted::Model), "Add a model", &[(CTRL, Key::I)]),
    bind(Command::NextTool, "Handles that move, turn or scale", &[(PLAIN, Key::T)]),
    bind(Command::SetDown, "Rest the object on what is under it", &[(PLAIN, Key::End)]),
    bind(
        Command::Add(Addition::Light(LightKind::Point)),
        "Add a point light",
        &[(PLAIN, Key::N), (PLAIN, Key::Insert)],
    ),
    bind(Command::Duplicate, "Duplicate the selection", &[(CTRL, Key::D)]),
    bind(
        Command::Delete,
        "Delete the selection",
        &[(PLAIN, Key::Delete), (PLAIN, Key::X), (CTRL, Key::Backspace)],
    ),
    bind(Command::Solo, "Show the selected light alone", &[(PLAIN, Key::O), (PLAIN, Key::Slash)]),
    bind(Command::Flashlight, "Flashlight", &[(PLAIN, Key::L)]),
    bind(Command::Dismiss, "Cancel a drag, or deselect", &[(PLAIN, Key::Escape)]),
    bind(Command::Undo, "Undo", &[(CTRL, Key::Z)]),
    bind(Command::Redo, "Redo", &[(CTRL_SHIFT, Key::Z), (CTRL, Key::Y)]),
];
static WINDOW: [Binding; 6] = [
    bind(Command::Play, "Play or pause", &[(PLAIN, Key::Space)]),
    bind(Command::Gizmos, "Show or hide gizmos", &[(PLAIN, Key::G)]),
    bind(Command::Grid, "Show or hide the ground grid", &[(Modifiers::SHIFT, Key::G)]),
    bind(Command::Figures, "Show or hide frame times", &[(PLAIN, Key::F3)]),
    bind(Command::Panels, "Show or hide all panels", &[(PLAIN, Key::H)]),
    bind(
        Command::Keys,
        "This sheet",
        &[(PLAIN, Key::F1), (PLAIN, Key::Questionmark), (Modifiers::SHIFT, Key::Questionmark)],
    ),
];
static FILES: [Binding; 8] = [
    bind(Command::New, "New scene", &[(CTRL, Key::N)]),
    bind(Command::AskFor(Wanted::Scene), "Open", &[(CTRL, Key::O)]),
    bind(Command::Save, "Save", &[(CTRL, Key::S)]),
    bind(Command::SaveAs, "Save as", &[(CTRL_SHIFT, Key::S)]),
    bind(Command::Reload, "Reload from disk", &[(PLAIN, Key::F5)]),
    bind(Command::Screenshot, "Screenshot", &[(PLAIN, Key::P), (PLAIN, Key::F2)]),
    bind(Command::Capture, "Capture for RenderDoc", &[(PLAIN, Key::F12)]),
    bind(Command::Quit, "Quit", &[(CTRL, Key::Q)]),
];

/// By their place on the keyboard, whatever its layout. Each moves right, up or ahead.
const FLYING: [(Key, Vec3); 10] = [
    (Key::W, Vec3::Z),
    (Key::S, Vec3::NEG_Z),
    (Key::A, Vec3::NEG_X),
    (Key::D, Vec3::X),
    (Key::E, Vec3::Y),
    (Key::Q, Vec3::NEG_Y),
    (Key::ArrowUp, Vec3::Z),
    (Key::ArrowDown, Vec3::NEG_Z),
    (Key::ArrowLeft, Vec3::NEG_X),
    (Key::ArrowRight, Vec3::X),
];
const DIGITS: [Key; 9] =
    [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6, Key::Num7, Key::Num8, Key::Num9];

fn bindings() -> impl Iterator<Item = &'static Binding> {
    CAMERA.iter().chain(&EDITING).chain(&WINDOW).chain(&FILES)
}

#[derive(Default)]
pub struct Keyboard {
    flying: HashSet<Key>,
    /// egui's time in the last pass.
    read_at: f64,
    /// Escape takes the focus away before a pass begins, and must do no more than that.
    was_busy: bool,
}

impl Keyboard {
    pub fn read(&mut self, context: &Context, editor: &mut Editor, is_free: bool, commands: &mut Commands) {
        let is_busy = context.egui_wants_keyboard_input() || Popup::is_any_open(context);
        let is_busy = std::mem::replace(&mut self.was_busy, is_busy) || is_busy;
        let (events, now, is_fast) =
            context.input(|input| (input.events.clone(), input.time, input.modifiers.shift));
        let mut fly = |keys: &HashSet<Key>, seconds: f32| {
            let heading: Vec3 = FLYING.iter().filter(|(key, _)| keys.contains(key)).map(|(_, way)| way).sum();
            if heading != Vec3::ZERO {
                editor.navigator.fly(heading, if is_fast { 4.0 * seconds } else { seconds });
                context.request_repaint();
            }
        };
        // After a stall the camera must not leap.
        fly(&self.flying, (now - std::mem::replace(&mut self.read_at, now)).min(0.5) as f32);
        for event in events {
            let Event::Key { key, physical_key, pressed, repeat, modifiers } = event else { continue };
            let place = physical_key.unwrap_or(key);
            let is_bare = !modifiers.command && !modifiers.ctrl && !modifiers.alt;
            if !pressed {
                self.flying.remove(&place);
            } else if is_bare && FLYING.iter().any(|(each, _)| *each == place) {
                // A tap that is shorter than a frame still takes a step.
                if is_free && !is_busy && self.flying.insert(place) {
                    fly(&self.flying, 1.0 / 60.0);
                }
            } else if let Some(command) = command_for(key, place, modifiers)
                && (is_free || command == Command::Quit)
                && (!repeat || matches!(command, Command::Undo | Command::Redo))
                && (!is_busy || interrupts_typing(&command, modifiers))
            {
                context.memory_mut(|memory| memory.stop_text_input());
                commands.push(command);
            }
        }
        if !is_free || is_busy || !context.input(|input| input.focused) {
            self.flying.clear();
        }
    }
}

fn command_for(key: Key, place: Key, modifiers: Modifiers) -> Option<Command> {
    if let Some(row) = DIGITS.iter().position(|digit| *digit == place).filter(|_| modifiers.is_none()) {
        return Some(Command::Switch(row));
    }
    let is_pressed = |&(wanted, each): &(Modifiers, Key)| each == key && modifiers.matches_exact(wanted);
    bindings().find(|binding| binding.keys.iter().any(is_pressed)).map(|binding| binding.command.clone())
}

fn interrupts_typing(command: &Command, modifiers: Modifiers) -> bool {
    modifiers.command
        && matches!(
            command,
            Command::Save | Command::SaveAs | Command::AskFor(_) | Command::New | Command::Quit
        )
}

/// The keys of `command` as this system writes them, or nothing.
pub fn shortcut(context: &Context, command: &Command) -> String {
    let first = bindings().find(|binding| binding.command == *command).map(|binding| binding.keys[0]);
    first.map_or_else(String::new, |(modifiers, key)| {
        context.format_shortcut(&KeyboardShortcut::new(modifiers, key))
    })
}

/// What `command` does, and its keys.
pub fn help(context: &Context, command: &Command) -> String {
    let does = bindings().find(|binding| binding.command == *command).map_or("", |binding| binding.does);
    format!("{does}  ({})", shortcut(context, command))
}

pub fn sheet(ui: &mut Ui) {
    let mouse = [
        ("Drag, or middle-drag", "Orbit"),
        ("Shift+drag", "Pan"),
        ("Wheel", "Zoom"),
        ("Right-drag", "Look around; the wheel sets speed"),
        ("W A S D, or arrows", "Fly; Shift is faster"),
        ("Q  E", "Sink and rise"),
    ];
    let picking = [
        ("Click a gizmo", "Select its light"),
        ("Click a surface", "Select it, and see what lights it"),
        ("Drag a handle", "Move, aim, turn or scale; Ctrl snaps"),
        ("1 to 9", "Switch a light on or off"),
    ];
    ui.columns_const(|[left, right]| {
        group(left, "Camera", &mouse, &CAMERA);
        group(left, "Files", &[], &FILES);
        group(right, "Editing", &picking, &EDITING);
        group(right, "Window", &[("Ctrl and + or −", "Larger or smaller panels")], &WINDOW);
    });
}

fn group(ui: &mut Ui, name: &str, gestures: &[(&str, &str)], bindings: &[Binding]) {
    widgets::heading(ui, name);
    let gestures = gestures.iter().map(|&(how, does)| (how.to_owned(), does));
    let lines: Vec<_> =
        gestures.chain(bindings.iter().map(|each| (shortcut(ui, &each.command), each.does))).collect();
    for (how, does) in lines {
        let (rect, _) = ui.allocate_exact_size(egui::vec2(ui.available_width(), 17.0), egui::Sense::hover());
        let (keys, meaning) = rect.split_left_right_at_x(rect.left() + 132.0);
        widgets::text_within(ui, keys, &how, theme::ACCENT);
        widgets::text_within(ui, meaning, does, theme::TEXT);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_key_has_two_meanings() {
        for binding in bindings() {
            for &(modifiers, key) in binding.keys {
                assert_eq!(command_for(key, key, modifiers).as_ref(), Some(&binding.command));
                assert!(modifiers.command || FLYING.iter().all(|(flying, _)| *flying != key), "{key:?}");
            }
        }
    }
}
