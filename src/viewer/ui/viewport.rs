//! The pointer over the picture. egui gives it only what no panel has taken.

use egui::{CursorIcon, Id, Key, PointerButton, Pos2, Response, Sense, Ui};
use glam::Vec2;

use super::outlines;
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::{Drag, Entry, Grip, Handles, Lens, Navigator, gizmo_under};

/// Radians for one point of dragging.
const ORBITING: f32 = 0.006;
const LOOKING: f32 = 0.004;
/// The points of scrolling that bring the camera e times nearer.
const ZOOMING: f32 = 320.0;

#[derive(Default)]
pub struct Viewport {
    gesture: Option<Gesture>,
    /// Where the pointer was when the gesture last took effect.
    pointer: Vec2,
    /// What the pointer can do where it is, for the bottom bar.
    pub hint: &'static str,
}

#[derive(Clone, Copy)]
enum Gesture {
    Orbit,
    Pan,
    Look,
    Light(Drag),
}

/// What is under the pointer.
#[derive(Clone, Copy)]
enum Target {
    Handle(Grip),
    Gizmo(Entry),
}

impl Viewport {
    pub fn is_dragging_a_light(&self) -> bool {
        matches!(self.gesture, Some(Gesture::Light(_)))
    }

    pub fn show(&mut self, ui: &mut Ui, editor: &mut Editor, commands: &mut Commands) {
        let rect = ui.ctx().content_rect();
        let response = ui.interact(rect, Id::unique("picture"), Sense::CLICK | Sense::DRAG);
        let lens_of = |editor: &Editor| Lens { eye: editor.eye(), size: plain(rect.max) };
        let pointer = response.interact_pointer_pos().or(response.hover_pos()).map(plain);

        if response.drag_started()
            && let Some(origin) = ui.input(|input| input.pointer.press_origin()).map(plain)
        {
            self.pointer = origin;
            self.gesture = Some(begin(&response, origin, editor, &lens_of(editor)));
        }
        self.follow(ui, pointer, editor, &lens_of(editor));
        if !response.dragged() {
            self.gesture = None;
        }
        if response.contains_pointer() {
            self.scroll(ui, &mut editor.navigator);
        }

        let lens = lens_of(editor);
        let target =
            pointer.filter(|_| self.gesture.is_none()).and_then(|at| target_under(at, editor, &lens));
        if let Some(at) = pointer.filter(|_| response.clicked()) {
            click(at, target, editor, &lens, commands);
        }
        let grip = match (self.gesture, target) {
            (Some(Gesture::Light(drag)), _) => Some(drag.grip),
            (_, Some(Target::Handle(grip))) => Some(grip),
            _ => None,
        };
        self.advise(ui, target, grip);
        editor.settle();
        if !editor.layout.hides_panels {
            outlines::show(ui.painter(), editor, &lens, handles(editor, &lens).as_ref(), grip);
        }
    }

    fn follow(&mut self, ui: &Ui, pointer: Option<Vec2>, editor: &mut Editor, lens: &Lens) {
        let Some((gesture, pointer)) = self.gesture.zip(pointer) else { return };
        let moved = pointer - std::mem::replace(&mut self.pointer, pointer);
        match gesture {
            Gesture::Light(_) if ui.input(|input| input.key_pressed(Key::Escape)) => {
                editor.document.cancel_gesture();
                self.gesture = None;
            }
            // A reload can take the light away.
            Gesture::Light(drag) if editor.document.selection() != Some(drag.entry) => self.gesture = None,
            _ if moved == Vec2::ZERO => {}
            Gesture::Light(drag) => drop(editor.edit(|scene| drag.apply(scene, pointer, lens))),
            Gesture::Orbit => editor.navigator.orbit(moved * ORBITING),
            Gesture::Look => {
                editor.navigator.look(moved * LOOKING * (lens.eye.height_at(1.0) * 1.25).min(1.0))
            }
            Gesture::Pan => editor.navigator.pan(moved / lens.size.y),
        }
    }

    fn scroll(&self, ui: &Ui, navigator: &mut Navigator) {
        let (factor, is_looking) = ui.input(|input| {
            (
                (input.smooth_scroll_delta().y / ZOOMING).exp() * input.zoom_delta(),
                input.pointer.secondary_down(),
            )
        });
        if is_looking {
            navigator.pace =
                (navigator.pace * factor).clamp(*Navigator::PACES.start(), *Navigator::PACES.end());
        } else if factor != 1.0 && !self.is_dragging_a_light() {
            navigator.zoom(factor);
        }
    }

    fn advise(&mut self, ui: &Ui, target: Option<Target>, grip: Option<Grip>) {
        let (hint, cursor) = match (self.gesture, grip, target) {
            (Some(Gesture::Light(_)), ..) => ("Escape puts it back", Some(CursorIcon::Grabbing)),
            (Some(Gesture::Look), ..) => {
                ("W A S D: fly     Q E: sink, rise     Shift: faster     Wheel: speed", None)
            }
            (_, Some(Grip::Aim), _) => ("Drag onto a surface to aim the light at it", Some(CursorIcon::Grab)),
            (_, Some(Grip::Swing), _) => ("Drag to swing the light around the scene", Some(CursorIcon::Grab)),
            (_, Some(Grip::Axis(_)), _) => ("Drag to move along this axis", Some(CursorIcon::Grab)),
            (_, Some(Grip::Free), _) => ("Drag to move across the view", Some(CursorIcon::Grab)),
            (.., Some(Target::Gizmo(Entry::Swarm(_)))) => {
                ("Click to select this swarm", Some(CursorIcon::PointingHand))
            }
            (.., Some(_)) => ("Click to select this light, or drag it", Some(CursorIcon::PointingHand)),
            _ => (
                "Click: inspect     Drag: orbit     Shift+drag: pan     Wheel: zoom     Right-drag, WASD: fly",
                None,
            ),
        };
        self.hint = hint;
        cursor.into_iter().for_each(|cursor| ui.set_cursor_icon(cursor));
    }
}

fn plain(point: Pos2) -> Vec2 {
    Vec2::new(point.x, point.y)
}

fn handles(editor: &Editor, lens: &Lens) -> Option<Handles> {
    let document = &editor.document;
    Handles::of(document.selection()?, document.scene(), document.bounds(), editor.clock.time, lens)
}

fn target_under(at: Vec2, editor: &Editor, lens: &Lens) -> Option<Target> {
    let grip = handles(editor, lens).and_then(|handles| handles.grip_under(at, lens));
    let gizmo = || gizmo_under(at, editor.shown(), editor.document.bounds(), &editor.frame_options(), lens);
    grip.map(Target::Handle).or_else(|| gizmo().map(Target::Gizmo))
}

/// The middle button is as in Blender, and the right one and Alt as in Unity.
fn begin(response: &Response, at: Vec2, editor: &mut Editor, lens: &Lens) -> Gesture {
    let modifiers = response.ctx.input(|input| input.modifiers);
    if response.dragged_by(PointerButton::Secondary) {
        return Gesture::Look;
    }
    let is_middle = response.dragged_by(PointerButton::Middle);
    if modifiers.shift || (modifiers.alt && (is_middle || modifiers.command)) {
        return Gesture::Pan;
    }
    let grip = match target_under(at, editor, lens).filter(|_| !is_middle && !modifiers.alt) {
        Some(Target::Handle(grip)) => Some(grip),
        Some(Target::Gizmo(light @ Entry::Light(_))) => {
            editor.run(Command::Select(Some(light)));
            handles(editor, lens).and_then(|handles| Some(handles.grips.first()?.0))
        }
        Some(Target::Gizmo(Entry::Swarm(_))) | None => None,
    };
    let drag = grip
        .zip(handles(editor, lens))
        .map(|(grip, handles)| Drag::begin(&handles, grip, at, editor.document.scene()));
    drag.map_or(Gesture::Orbit, Gesture::Light)
}

fn click(at: Vec2, target: Option<Target>, editor: &mut Editor, lens: &Lens, commands: &mut Commands) {
    match target {
        Some(Target::Handle(_)) => {}
        Some(Target::Gizmo(entry)) => commands.push(Command::Select(Some(entry))),
        None => {
            editor.inspect(lens.ray(at));
            commands.extend(editor.probe.is_none().then_some(Command::Select(None)));
        }
    }
}
