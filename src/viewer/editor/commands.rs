//! What keys, menus and buttons do.

use std::path::PathBuf;

use glam::{Vec2, Vec3};

use super::{Dialog, Editor, Tab, Then};
use crate::render::Culling;
use crate::scene::{Bounds, LightKind, Motion, Ray};
use crate::viewer::state::{Addition, Enclosure, Entry, MaterialRef, ObjectRef, Preview};

/// With more lights than this, a frame without culling can take so long that the window seems dead.
const MOST_UNCULLED_UNASKED: u64 = 2000;

#[derive(Clone, Debug, PartialEq)]
pub enum Command {
    AskToOpen,
    Open(PathBuf),
    Reload,
    Save,
    SaveAs,
    Screenshot,
    Capture,
    Quit,
    Undo,
    Redo,
    Add(Addition),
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
    Play,
    Cull(Culling),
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
            Command::AskToOpen => self.ask_to_open(),
            Command::Open(picture) if crate::import::is_picture(&picture) => self.light_with(picture),
            Command::Open(source) => self.leave(Then::Open(source)),
            Command::Reload => self.revert(),
            Command::Save => self.save(Then::Stay),
            Command::SaveAs => self.ask_for_a_name(Then::Stay),
            Command::Screenshot => self.requests.screenshot = true,
            Command::Capture => self.requests.capture = true,
            Command::Quit => self.leave(Then::Quit),
            Command::Undo => self.document.undo(),
            Command::Redo => self.document.redo(),
            Command::Add(addition) => self.add(addition),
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
            Command::Play => flip(&mut self.clock.is_playing),
            Command::Cull(Culling::None) if self.shown().light_count() > MOST_UNCULLED_UNASKED => {
                self.dialog = Some(Dialog::EveryLight);
            }
            Command::Cull(culling) => self.options.culling = culling,
            Command::Gizmos => flip(&mut self.options.gizmos),
            Command::Figures => flip(&mut self.layout.shows_figures),
            Command::Panels => self.flip_panels(),
            Command::Keys => self.dialog = Some(Dialog::Keys),
        }
        self.document.end_gesture();
        self.settle();
    }

    fn flip_panels(&mut self) {
        self.layout.hides_panels ^= true;
        if self.layout.hides_panels {
            self.notices.remark("H brings the panels back");
        }
    }

    fn select(&mut self, entry: Option<Entry>) {
        self.document.select(entry);
        self.layout.object = None;
        if entry.is_some() {
            self.layout.tab = Tab::Lights;
        }
    }

    fn select_object(&mut self, object: ObjectRef) {
        // Delete must not take a light that is out of sight. Solo needs its light, though.
        self.document.select(self.preview.solo);
        (self.layout.object, self.layout.tab) = (Some(object), Tab::Objects);
        self.layout.material = object.material(self.document.scene()).or(self.layout.material);
    }

    fn let_out(&mut self, index: usize) {
        let (eye, lights) = (self.eye(), &self.shown().lights);
        let Some(light) = lights.get(index).map(|light| light.at(self.clock.time, &eye)) else { return };
        if let Some(names) =
            self.edit(|scene| Enclosure::open(&light, scene, &eye)).filter(|it| !it.is_empty())
        {
            self.notices.remark(format_args!("Light now passes through {}", names.join(", ")));
        }
    }

    /// Over the inspected point, or else over what is in the middle of the view.
    fn add(&mut self, addition: Addition) {
        let eye = self.eye();
        let inspected = self.probe.as_ref().map(|probe| probe.reading.hit.clone());
        let hit = inspected.or_else(|| self.shown().cast(Ray::through(&eye, Vec2::splat(0.5))));
        let (point, normal) = hit.map_or((self.navigator.camera().target, Vec3::Y), |hit| {
            (hit.surface.position, hit.surface.normal)
        });
        let back = eye.back_from(point);
        let away = normal * normal.dot(back).signum() + 0.5 * (back.normalize_or_zero() + eye.axes.y_axis);
        let offset = away.normalize_or(Vec3::Y) * eye.height_at(back.length()).min(back.length()) * 0.2;
        if let Some(added) = self.edit(|scene| addition.add_to(scene, point, offset)) {
            self.select(Some(added));
        }
    }

    fn duplicate(&mut self) {
        let Some(entry) = self.document.selection() else { return };
        if let Some(copy) = self.edit(|scene| entry.duplicate(scene)) {
            self.select(Some(copy));
        }
    }

    fn delete(&mut self) {
        let Some(entry) = self.document.selection() else { return };
        self.edit(|scene| entry.remove(scene));
        self.select(None);
    }

    fn switch(&mut self, row: usize) {
        let Some(entry) = Entry::at_row(self.document.scene(), row) else { return };
        self.edit(|scene| entry.set_enabled(scene, !entry.is_enabled(scene)));
    }

    fn solo(&mut self) {
        if self.document.selection().is_none() {
            self.notices.remark("Select a light to see it alone");
        }
        self.preview.solo = self.document.selection().filter(|_| self.preview.solo.is_none());
    }

    fn keep_preview(&mut self) {
        let preview = Preview { light_error: None, ..self.preview };
        if self.edit(|scene| preview.apply(scene)).is_some() {
            self.preview = self.preview.ended();
        }
    }

    fn store_camera(&mut self) {
        let camera = self.navigator.camera();
        if self.edit(|scene| scene.camera = Some(camera)).is_some() {
            self.navigator.go_home();
            self.notices.remark("This view is now the scene's camera");
        }
    }

    /// The selection, or else the inspected point, or else the scene.
    fn bounds_to_frame(&self) -> Bounds {
        let scene = self.document.scene();
        let around = |center: Vec3, radius: f32| Bounds { min: center - radius, max: center + radius };
        let near = self.document.scale() / 8.0;
        let selected = self.document.selection().and_then(|entry| match entry {
            Entry::Swarm(index) => Some(scene.swarms[index].bounds()),
            Entry::Light(index) => {
                let light = &scene.lights[index];
                let has_place =
                    light.kind != LightKind::Directional && light.motion != Some(Motion::Flashlight);
                let radius = light.range.map_or(near, |range| (range * 0.75).min(self.document.scale()));
                has_place.then(|| around(light.at(self.clock.time, &self.eye()).position, radius))
            }
        });
        let inspected = self.probe.as_ref().map(|probe| around(probe.reading.hit.surface.position, near));
        let object =
            self.layout.object.filter(|_| self.layout.tab == Tab::Objects).and_then(|it| it.bounds(scene));
        object.or(selected).or(inspected).or(self.document.bounds()).unwrap_or(Bounds::UNIT)
    }
}
