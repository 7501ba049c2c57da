//! The pointer over the picture. egui gives it only what no panel has taken.

use egui::{CursorIcon, Event, Id, Key, PointerButton, Pos2, Response, Sense, Ui};
use glam::Vec2;

use super::outlines;
use crate::viewer::editor::{Command, Commands, Editor};
use crate::viewer::state::{
    Darkness, Drag, Entry, Grip, Ground, Handles, Lens, Navigator, Pick, Selection, brought, gizmo_under,
};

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

enum Gesture {
    Orbit,
    Pan,
    Look,
    Handle(Box<Drag>),
}

/// What is under the pointer.
#[derive(Clone, Copy)]
enum Target {
    Handle(Grip),
    Gizmo(Entry),
}

impl Viewport {
    pub fn is_dragging_a_handle(&self) -> bool {
        matches!(self.gesture, Some(Gesture::Handle(_)))
    }

    pub fn is_looking_around(&self) -> bool {
        matches!(self.gesture, Some(Gesture::Look))
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        editor: &mut Editor,
        darkness: Option<Darkness>,
        commands: &mut Commands,
    ) {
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
        if let Some(at) = pointer.filter(|_| editor.landing_in().is_some()) {
            commands.push(Command::Land(light_under(at, Pick::Whole, editor, &lens)));
        }
        let grip = match (&self.gesture, target) {
            (Some(Gesture::Handle(drag)), _) => Some(drag.grip),
            (_, Some(Target::Handle(grip))) => Some(grip),
            _ => None,
        };
        self.advise(ui, target, grip);
        editor.settle();
        if !editor.layout.hides_panels {
            outlines::show(ui.painter(), editor, &lens, handles(editor, &lens).as_ref(), grip, darkness);
        }
    }

    fn follow(&mut self, ui: &Ui, pointer: Option<Vec2>, editor: &mut Editor, lens: &Lens) {
        let Some((gesture, pointer)) = self.gesture.as_ref().zip(pointer) else { return };
        // A pointer that is held in place reports its movements apart.
        let while_held =
            |event: &Event| if let Event::MouseMoved(by) = event { plain(by.to_pos2()) } else { Vec2::ZERO };
        let while_held =
            ui.input(|input| input.events.iter().map(while_held).sum::<Vec2>() / input.pixels_per_point);
        let moved = pointer - std::mem::replace(&mut self.pointer, pointer) + while_held;
        match gesture {
            Gesture::Handle(_) if ui.input(|input| input.key_pressed(Key::Escape)) => {
                editor.document.cancel_gesture();
                self.gesture = None;
            }
            // A reload can take it away.
            Gesture::Handle(drag) if editor.document.selection() != Some(drag.selection) => {
                self.gesture = None
            }
            _ if moved == Vec2::ZERO => {}
            Gesture::Handle(drag) => {
                let met = (drag.grip == Grip::Aim).then(|| editor.posed().cast(lens.ray(pointer))).flatten();
                let step = ui
                    .input(|input| input.modifiers.command)
                    .then(|| Ground::step_for(&editor.navigator.camera()));
                editor.edit(|scene| {
                    drag.apply(scene, pointer, met.map(|hit| hit.surface.position), step, lens)
                });
            }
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
        } else if factor != 1.0 && !self.is_dragging_a_handle() {
            navigator.zoom(factor);
        }
    }

    fn advise(&mut self, ui: &Ui, target: Option<Target>, grip: Option<Grip>) {
        let (hint, cursor) = match (&self.gesture, grip, target) {
            (Some(Gesture::Handle(_)), ..) => {
                ("Ctrl: snap     Escape: put it back", Some(CursorIcon::Grabbing))
            }
            (Some(Gesture::Look), ..) => (
                "W A S D: fly     Q E: sink, rise     Shift: faster     Wheel: speed",
                Some(CursorIcon::None),
            ),
            (_, Some(grip), _) => (advice(grip), Some(CursorIcon::Grab)),
            (.., Some(Target::Gizmo(Entry::Swarm(_)))) => {
                ("Click to select this swarm", Some(CursorIcon::PointingHand))
            }
            (.., Some(_)) => ("Click to select this light, or drag it", Some(CursorIcon::PointingHand)),
            _ => (
                "Click: select     Drag: orbit     Shift+drag: pan     Wheel: zoom     Right-drag, WASD: fly",
                None,
            ),
        };
        self.hint = hint;
        cursor.into_iter().for_each(|cursor| ui.set_cursor_icon(cursor));
    }
}

fn advice(grip: Grip) -> &'static str {
    match grip {
        Grip::Aim => "Drag onto a surface to aim the light at it",
        Grip::Swing => "Drag to swing the light around the scene",
        Grip::Axis(_) => "Drag to move along this axis",
        Grip::Free => "Drag to move across the view",
        Grip::Radius => "Drag to change the radius: a larger light casts softer shadows",
        Grip::Edge { axis: 0, .. } => "Drag to change the width",
        Grip::Edge { .. } => "Drag to change the height",
        Grip::Roll => "Drag to roll it about the way that it shines",
        Grip::Face { .. } => "Drag to move this side of the box",
        Grip::Slide => "Drag to slide it along the ground     T: turn or scale",
        Grip::Ring(_) => "Drag to turn about this axis     T: scale or move",
        Grip::Stretch(_) => "Drag to stretch along this axis     T: move or turn",
        Grip::Grow => "Drag to the right to make it larger     T: move or turn",
    }
}

fn plain(point: Pos2) -> Vec2 {
    Vec2::new(point.x, point.y)
}

fn handles(editor: &Editor, lens: &Lens) -> Option<Handles> {
    match editor.document.selection()? {
        Selection::Entry(entry) => {
            Handles::of(entry, editor.posed(), editor.bounds(), editor.clock.time, lens)
        }
        Selection::Object(object) => Handles::of_object(object, editor.posed(), editor.layout.tool, lens),
    }
}

fn target_under(at: Vec2, editor: &Editor, lens: &Lens) -> Option<Target> {
    let grip =
        handles(editor, lens).filter(|_| !editor.layout.hides_panels).and_then(|it| it.grip_under(at, lens));
    grip.map(Target::Handle).or_else(|| light_under(at, Pick::Drawn, editor, lens).map(Target::Gizmo))
}

fn light_under(at: Vec2, pick: Pick, editor: &Editor, lens: &Lens) -> Option<Entry> {
    gizmo_under(at, pick, editor.posed(), editor.bounds(), &editor.frame_options(), lens)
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
        Some(Target::Gizmo(light @ Entry::Light(_))) if light.exists_in(editor.document.scene()) => {
            editor.run(Command::Select(Some(light)));
            handles(editor, lens).and_then(|handles| Some(handles.grips.first()?.0))
        }
        Some(Target::Gizmo(_)) | None => None,
    };
    let Some(((grip, handles), selection)) = grip.zip(handles(editor, lens)).zip(editor.document.selection())
    else {
        return Gesture::Orbit;
    };
    let mut drag = Drag::begin(selection, &handles, grip, at, [editor.document.scene(), editor.posed()]);
    match selection {
        Selection::Entry(Entry::Light(index)) => {
            let scene = editor.document.scene();
            drag.turn = brought::turn_of(&scene.lights[index], scene, editor.clock.time);
            drag.aim = editor.aim_to_keep(index);
        }
        // The inspected point would be left hanging in the air.
        Selection::Object(_) => editor.probe = None,
        Selection::Entry(Entry::Swarm(_)) => {}
    }
    Gesture::Handle(drag.into())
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
