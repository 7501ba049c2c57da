//! What keys, menus and buttons do.

use std::path::PathBuf;

use glam::{Vec2, Vec3};

use super::{Dialog, Editor, Tab, Then, Wanted};
use crate::render::FrameOptions;
use crate::scene::{Bounds, LightKind, Motion, Ray, Scene, Selector, Shape, UpAxis};
use crate::viewer::state::{
    Addition, Enclosure, Entry, MaterialRef, ObjectRef, Preview, Selection, Side, Tool, brought, placing,
};

/// With more lights than this, a frame without culling can take so long that the window seems dead.
const MOST_UNCULLED_UNASKED: u64 = 2000;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    New,
    AskFor(Wanted),
    Take(Wanted, PathBuf),
    Dropped(PathBuf),
    /// Gives a dropped profile to the light that is under the pointer, or else to the selected one.
    Land(Option<Entry>),
    /// The edits in this recovery file.
    Restore(PathBuf),
    Discard(PathBuf),
    Reload,
    Save,
    SaveAs,
    Screenshot,
    Capture,
    Quit,
    Undo,
    Redo,
    Add(Addition),
    AddShape(Shape),
    AddFloor,
    /// Switches on the lights of every model that has some.
    OwnLights,
    AddMaterial,
    DeleteMaterial,
    /// Rests the selected object on what is under it.
    SetDown,
    /// Reads the selected object's model again, with this axis of its file pointing up.
    Upright(UpAxis),
    NextTool,
    Duplicate,
    Delete,
    Select(Option<Entry>),
    SelectObject(ObjectRef),
    EditMaterial(MaterialRef),
    /// Stops what this listed light is sealed inside from casting shadows.
    LetOut(usize),
    /// Closes the inspector, or else lets go of the selection.
    Dismiss,
    /// Switches the light in this row of the list on or off.
    Switch(usize),
    Solo,
    Flashlight,
    /// Makes solo and the flashlight part of the document.
    KeepPreview,
    Frame,
    ResetCamera,
    StoreCamera,
    LookFrom(Side),
    /// Makes this camera of a model the scene's.
    LookThrough(Selector),
    Orthographic,
    Grid,
    Play,
    DrawWith(Box<FrameOptions>),
    Gizmos,
    Figures,
    Panels,
    Keys,
}

/// Commands run when a pass of the panels ends, by when a half-typed number has been taken.
pub type Commands = Vec<Command>;

impl Editor {
    pub fn run(&mut self, command: Command) {
        let flip = |switch: &mut bool| *switch = !*switch;
        self.document.end_gesture();
        self.settle();
        match command {
            Command::New => self.leave(Then::New),
            Command::AskFor(wanted) => self.ask_for(wanted),
            Command::Take(wanted, path) => self.take_file(wanted, path),
            Command::Dropped(path) => self.take_dropped(path),
            Command::Land(pointed) => self.land(pointed),
            Command::Restore(path) => self.leave(Then::Restore(path)),
            Command::Discard(path) => self.discard_orphan(&path),
            Command::Reload => self.revert(),
            Command::Save => self.save(Then::Stay),
            Command::SaveAs => self.ask_for_a_name(Then::Stay),
            Command::Screenshot => self.requests.screenshot = true,
            Command::Capture => self.requests.capture = true,
            Command::Quit => self.leave(Then::Quit),
            Command::Undo => self.document.undo(),
            Command::Redo => self.document.redo(),
            Command::Add(addition) => self.add(addition),
            Command::AddShape(shape) => self.add_shape(shape),
            Command::AddFloor => self.add_floor(),
            Command::OwnLights => self.light_models(),
            Command::AddMaterial => self.add_material(),
            Command::DeleteMaterial => {
                self.layout.material.take().and_then(|it| self.edit(|scene| it.rename(scene, None)));
            }
            Command::SetDown => self.set_down(),
            Command::Upright(up) => self.set_up_axis(up),
            Command::NextTool => {
                self.layout.tool = match self.layout.tool {
                    Tool::Move => Tool::Turn,
                    Tool::Turn => Tool::Scale,
                    Tool::Scale => Tool::Move,
                }
            }
            Command::Duplicate => self.duplicate(),
            Command::Delete => self.delete(),
            Command::Select(entry) => self.select(entry),
            Command::SelectObject(object) => self.select_object(object),
            Command::LetOut(light) => self.let_out(light),
            Command::EditMaterial(material) => {
                (self.layout.material, self.layout.tab) = (Some(material), Tab::Materials);
            }
            Command::Dismiss if self.probe.is_some() => self.probe = None,
            Command::Dismiss => self.select(None),
            Command::Switch(row) => self.switch(row),
            Command::Solo => self.solo(),
            Command::Flashlight => flip(&mut self.preview.flips_flashlight),
            Command::KeepPreview => self.keep_preview(),
            Command::Frame => self.navigator.frame(self.bounds_to_frame(), self.options.aspect()),
            Command::ResetCamera => self.navigator.go_home(),
            Command::StoreCamera => self.store_camera(),
            Command::LookFrom(side) => self.navigator.look_from(side),
            Command::LookThrough(camera) => self.look_through(camera),
            Command::Orthographic => self.navigator.flip_projection(),
            Command::Grid => flip(&mut self.layout.shows_grid),
            Command::Play => flip(&mut self.clock.is_playing),
            Command::DrawWith(options) => self.draw_with(options),
            Command::Gizmos => flip(&mut self.options.gizmos),
            Command::Figures => flip(&mut self.layout.shows_figures),
            Command::Panels => self.flip_panels(),
            Command::Keys => self.dialog = Some(Dialog::Keys),
        }
        self.document.end_gesture();
        self.settle();
    }

    fn draw_with(&mut self, options: Box<FrameOptions>) {
        let ends_culling = self.options.culls_lights() && !options.culls_lights();
        if ends_culling && self.shown().light_count() > MOST_UNCULLED_UNASKED {
            self.dialog = Some(Dialog::EveryLight(options));
        } else {
            self.options = *options;
        }
    }

    fn flip_panels(&mut self) {
        self.layout.hides_panels ^= true;
        if self.layout.hides_panels {
            self.notices.remark("H brings the panels back");
        }
    }

    /// A model's own light cannot be edited, and stands for its object.
    pub(super) fn select(&mut self, entry: Option<Entry>) {
        if let Some(Entry::Light(index)) = entry
            && let Some(owner) = brought::owner_of_light(self.shown(), index)
        {
            return self.select_object(ObjectRef::Whole(owner));
        }
        self.document.select(entry.map(Selection::Entry));
        self.preview.solo = self.preview.solo.and(entry);
        if entry.is_some() {
            self.layout.tab = Tab::Lights;
        }
    }

    fn let_out(&mut self, index: usize) {
        let (eye, time, lights) = (self.eye(), self.clock.time, &self.posed().lights);
        let Some(light) = lights.get(index).map(|light| light.at(time, &eye)) else { return };
        if let Some(names) =
            self.edit(|scene| Enclosure::open(&light, scene, time, &eye)).filter(|it| !it.is_empty())
        {
            self.notices.remark(format_args!("Light now passes through {}", names.join(", ")));
        }
    }

    /// Over the inspected point, or else over what is in the middle of the view.
    fn add(&mut self, addition: Addition) {
        let eye = self.eye();
        let inspected = self.probe.as_ref().map(|probe| probe.reading.hit.clone());
        let hit = inspected.or_else(|| self.posed().cast(Ray::through(&eye, Vec2::splat(0.5))));
        let (point, normal) = hit.map_or((self.navigator.camera().target, Vec3::Y), |hit| {
            (hit.surface.position, hit.surface.normal)
        });
        let back = eye.back_from(point);
        let away = normal * normal.dot(back).signum() + 0.5 * (back.normalize_or_zero() + eye.axes.y_axis);
        let offset = away.normalize_or(Vec3::Y) * eye.height_at(back.length()).min(back.length()) * 0.2;
        // The sides take turns. In a narrow window the left one lies under the panel.
        let from_left = self.document.scene().lights.len().is_multiple_of(2) == (self.options.aspect() > 1.5);
        let is_free = self.probe.is_none() && addition != Addition::Swarm;
        let offset = is_free
            .then(|| placing::key_light(self.posed(), point, &eye, from_left))
            .flatten()
            .unwrap_or(offset);
        let is_home = self.navigator.is_home();
        let add = |scene: &mut Scene| {
            let added = addition.add_to(scene, point, offset);
            // Only in the scene's own view does an arrow find a place by itself.
            if let Entry::Light(index) = added
                && scene.lights[index].kind == LightKind::Directional
                && is_home
            {
                scene.lights[index].position = Vec3::ZERO;
            }
            added
        };
        if let Some(added) = self.edit(add) {
            self.select(Some(added));
        }
    }

    fn duplicate(&mut self) {
        match self.document.selection() {
            Some(Selection::Entry(entry)) => {
                let copy = self.edit(|scene| entry.duplicate(scene));
                self.select(copy.or(Some(entry)));
            }
            Some(Selection::Object(object)) => self.duplicate_object(object.index()),
            None => {}
        }
    }

    fn delete(&mut self) {
        match self.document.selection() {
            Some(Selection::Entry(entry)) => drop(self.edit(|scene| entry.remove(scene))),
            Some(Selection::Object(object)) => {
                self.edit(|scene| drop(scene.remove_object(object.index())));
                (self.probe, self.layout.material) = (None, None);
            }
            None => return,
        }
        self.select(None);
    }

    fn switch(&mut self, row: usize) {
        let Some(entry) = Entry::at_row(self.document.scene(), row) else { return };
        self.edit(|scene| entry.set_enabled(scene, !entry.is_enabled(scene)));
    }

    fn solo(&mut self) {
        if self.document.entry().is_none() && self.preview.solo.is_none() {
            self.notices.remark("Select a light to see it alone");
        }
        self.preview.solo = self.document.entry().filter(|_| self.preview.solo.is_none());
    }

    fn keep_preview(&mut self) {
        let preview = Preview { overrides: Default::default(), ..self.preview };
        if self.edit(|scene| preview.apply(scene)).is_some() {
            self.preview = self.preview.ended();
        }
    }

    fn store_camera(&mut self) {
        let camera = self.navigator.camera();
        if self.edit(|scene| brought::give_camera(scene, camera)).is_some() {
            self.navigator.go_home();
            self.notices.remark("This view is now the scene's camera");
        }
    }

    fn look_through(&mut self, camera: Selector) {
        let name = match camera {
            Selector::Name(name) => name,
            Selector::Number(number) => number.to_string(),
        };
        match self.edit(|scene| scene.look_through(&name)) {
            Some(Ok(())) => self.navigator.go_home(),
            Some(Err(cause)) => self.notices.remark(format_args!("Not changed: {cause}")),
            None => {}
        }
    }

    /// The selection, or else the inspected point, or else the scene.
    fn bounds_to_frame(&self) -> Bounds {
        let scene = self.posed();
        let around = |center: Vec3, radius: f32| Bounds { min: center - radius, max: center + radius };
        let near = self.document.scale() / 8.0;
        let selected = self.document.entry().and_then(|entry| match entry {
            Entry::Swarm(index) => Some(scene.swarms[index].bounds()),
            Entry::Light(index) => {
                let light = &scene.lights[index];
                let has_place =
                    light.kind != LightKind::Directional && light.motion != Some(Motion::Flashlight);
                let reach = light.range.map_or(near, |range| (range * 0.75).min(self.document.scale()));
                let radius = reach.max(light.half_size().length());
                let first = light.at(self.clock.time, &self.eye()).position;
                let last = first + light.copy_offset(light.copy_count().saturating_sub(1) as u32);
                has_place.then(|| around(first, radius).union(around(last, radius)))
            }
        });
        let inspected = self.probe.as_ref().map(|probe| around(probe.reading.hit.surface.position, near));
        let object = self.document.object().and_then(|it| it.bounds(scene));
        object.or(selected).or(inspected).or(scene.swept_bounds()).or(self.bounds()).unwrap_or(Bounds::UNIT)
    }
}
