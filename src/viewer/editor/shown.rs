//! What follows from the document: the scene that is drawn, the view of it, and what rays meet in it.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use glam::Vec3;

use super::{Editor, Tab};
use crate::import::Origin;
use crate::render::FrameOptions;
use crate::scene::{Bounds, Eye, Light, LightKind, Ray, Scene};
use crate::viewer::disk::Unsaved;
use crate::viewer::state::{
    Darkness, Ground, MaterialRef, Moment, ObjectRef, Preview, Probe, Selection, aspects, brought,
};

impl Editor {
    /// The scene to draw, as of the last [`Self::settle`].
    pub fn shown(&self) -> &Scene {
        self.shown.scene.as_ref().unwrap_or(self.document.scene())
    }

    /// [`Self::shown`], with the ground grid if that is on.
    pub fn drawn(&self) -> &Scene {
        self.shown.gridded.as_ref().map_or(self.shown(), |(_, scene)| scene)
    }

    /// [`Self::shown`], as its animations have it at this time. The models' own lights follow the listed ones.
    pub fn posed(&self) -> &Scene {
        self.shown.posed.as_ref().map_or(self.shown(), |(scene, _)| scene)
    }

    /// The loose ones of [`Self::posed`].
    pub fn bounds(&self) -> Option<Bounds> {
        self.shown.posed.as_ref().map_or(self.document.bounds(), |(_, bounds)| *bounds)
    }

    /// Why the picture is black, unless the user knows.
    pub fn darkness(&self) -> Option<Darkness> {
        let cause = Darkness::of(self.posed(), self.clock.time, &self.eye());
        cause.filter(|_| cause != self.layout.known_darkness)
    }

    /// Whether a model changes from frame to frame.
    pub fn is_animating(&self) -> bool {
        self.clock.is_running() && self.shown().objects.iter().any(|object| !object.animations.is_empty())
    }

    /// Differs whenever [`Self::drawn`] does.
    pub fn version(&self) -> u64 {
        self.shown.version + self.shown.grid_version
    }

    /// What is shown, for rays to be sent through.
    pub fn moment(&self) -> Moment<'_> {
        let (scene, casters) = (self.posed(), &self.shown.casters);
        Moment { scene, version: self.shown.version, casters, time: self.clock.time, eye: self.eye() }
    }

    pub fn frame_options(&self) -> FrameOptions {
        FrameOptions { time: self.clock.time, camera: Some(self.navigator.camera()), ..self.options }
    }

    pub fn eye(&self) -> Eye {
        self.navigator.camera().eye(self.bounds(), self.options.aspect())
    }

    /// A scene with no file of its own has had no chance to be given a camera, so it gets the view.
    pub(super) fn scene_to_save(&self) -> Scene {
        let mut scene = self.document.scene().clone();
        let is_first = matches!(self.document.saved().origin, Origin::ModelFile(_) | Origin::New);
        if is_first && (self.posed().camera.is_none() || !self.navigator.is_home()) {
            brought::give_camera(&mut scene, self.navigator.camera());
        }
        scene
    }

    /// Brings all that follows from the document up to date.
    pub fn settle(&mut self) {
        let Self { document, preview, shown, .. } = self;
        // Solo follows the selection, and keeps its light while an object is selected.
        let kept =
            preview.solo.filter(|solo| document.object().is_some() && solo.exists_in(document.scene()));
        preview.solo = preview.solo.and(document.entry()).or(kept);
        let made_from = (document.revision(), *preview);
        let before = shown.made_from.replace(made_from);
        if before != Some(made_from) {
            self.show_anew();
        }
        self.pose();
        self.follow_with_the_view();
        self.lay_grid();
        if before.is_none_or(|(revision, _)| revision != made_from.0) {
            let unsaved = || Unsaved { scene: self.scene_to_save(), saved: self.document.saved().clone() };
            self.files.keeper.keep(self.document.is_dirty().then(unsaved));
            self.provide_tangents();
        }
    }

    fn show_anew(&mut self) {
        let Self { document, preview, shown, .. } = self;
        (shown.version, shown.gridded) = (shown.version + 1, None);
        shown.scene = (*preview != Preview::default()).then(|| document.scene().clone());
        shown.scene.iter_mut().for_each(|scene| preview.apply(scene));
        // A flashlight is one light too many for a scene at the limit.
        shown.scene.take_if(|scene| scene.validate().is_err());
        if !self.trees.provide(document.scene()) {
            shown.scene.get_or_insert_with(|| document.scene().clone()).render.shadows = false;
        }
        self.clock.follow(shown.scene.as_ref().unwrap_or(document.scene()));
    }

    fn pose(&mut self) {
        let wanted = (self.shown.version, self.clock.time);
        if self.shown.posed_for.replace(wanted) == Some(wanted) {
            return;
        }
        self.shown.posed = match self.shown().at(self.clock.time) {
            Cow::Borrowed(_) => None,
            Cow::Owned(still) => {
                let bounds = still.loose_bounds();
                Some((still, bounds))
            }
        };
        if self.shown.casters.get().is_some_and(|casters| !casters.suit(self.posed())) {
            self.shown.casters.take();
        }
    }

    fn follow_with_the_view(&mut self) {
        let (scene, bounds) = (self.document.scene(), self.document.bounds());
        let (origin, old_bounds) = std::mem::replace(&mut self.shown.frame, (scene.origin, bounds));
        if self.posed().camera.is_none() && bounds != old_bounds {
            // The framing would jump with the scene's bounds.
            self.navigator.stay();
        }
        self.navigator.change_origin((scene.origin - origin).as_vec3());
        let home = self.posed().camera_or_framing(bounds, self.options.aspect());
        self.navigator.follow(home, self.document.scale());
        self.navigator.is_section =
            home.height.is_some() && bounds.is_some_and(|it| !home.eye(bounds, 1.0).is_clear_of(it));
    }

    fn lay_grid(&mut self) {
        let is_on = self.layout.shows_grid && !self.layout.hides_panels && self.options.view.is_whole();
        let (bounds, camera) = (self.document.bounds(), self.navigator.camera());
        let ground = is_on.then(|| Ground::new(&camera, Ground::level(self.shown(), bounds)));
        if ground == self.shown.gridded.as_ref().map(|(ground, _)| *ground) {
            return;
        }
        self.shown.grid_version += 1;
        self.shown.gridded = ground.map(|ground| {
            let mut scene = self.shown().clone();
            // The arrows of directional lights stand in the scene's own view, which the grid must not widen.
            scene.camera = Some(scene.camera_or_framing(bounds, 16.0 / 9.0));
            scene.objects.extend(ground.object(&scene));
            (ground, if scene.validate().is_ok() { scene } else { self.shown().clone() })
        });
    }

    /// Shows the shadows if their trees have just been built, and returns whether it did.
    pub(super) fn take_trees(&mut self) -> bool {
        let are_built = self.trees.take_finished();
        if are_built {
            self.shown.made_from = None;
            self.settle();
        }
        are_built
    }

    /// Lets time pass. Returns how soon it should be called again, if anything is changing by itself.
    pub fn tick(&mut self, now: Instant) -> Option<Duration> {
        self.settle();
        self.clock.tick(now);
        self.settle();
        self.clock.is_running().then_some(Duration::ZERO)
    }

    /// Selects the object that `ray` meets, if any, and shows the lights at that point.
    pub fn inspect(&mut self, ray: Ray) {
        self.probe = Probe::new(ray, &self.moment());
        let Some(hit) = self.probe.as_ref().map(|probe| &probe.reading.hit) else { return };
        self.layout.material = MaterialRef::drawn_with(self.shown(), hit.piece.object, hit.own_material);
        self.document.select(Some(Selection::Object(ObjectRef::Piece(hit.piece))));
        if self.layout.tab == Tab::Lights {
            self.layout.tab = Tab::Objects;
        }
    }

    /// Returns how soon it should be called again, if the probe is still out of date.
    pub fn refresh_probe(&mut self) -> Option<Duration> {
        let mut probe = Some(self.probe.take()?);
        let rest = Probe::refresh(&mut probe, &self.moment());
        self.probe = probe;
        rest
    }

    /// The point that listed light number `index` is to go on facing while it is moved, if it is to.
    pub fn aim_to_keep(&mut self, index: usize) -> Option<Vec3> {
        let light = self.posed().lights.get(index).filter(|_| self.layout.keeps_aim)?;
        if light.kind == LightKind::Directional || !aspects::has_direction(light) {
            return None;
        }
        let Light { position, direction, .. } = light.at(self.clock.time, &self.eye());
        // Something may have come in between since.
        let known =
            self.layout.aim.filter(|aim| (*aim - position).normalize_or_zero().distance(direction) < 0.003);
        self.layout.aim = known.or_else(|| {
            let scale = self.document.scale();
            let ray = Ray { origin: position, direction, near: scale * 1e-3, far: f32::INFINITY };
            Some(self.posed().cast(ray).map_or(ray.at(scale), |hit| hit.surface.position))
        });
        self.layout.aim
    }
}
