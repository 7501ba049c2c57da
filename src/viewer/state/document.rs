//! The scene that is being edited, what of it is saved, and its history.

use std::sync::Arc;

use super::history::{History, Step};
use super::{Entry, ObjectRef, Selection};
use crate::import::{Assets, Loaded};
use crate::scene::{Bounds, InvalidScene, Scene};

/// Its scene is always valid.
#[derive(Debug)]
pub struct Document {
    present: Step,
    /// As last read or written.
    saved: Arc<Loaded>,
    history: History,
    /// How things were before the drag or the typing that is under way. All of it is one step to undo.
    before_gesture: Option<Step>,
    revision: u64,
    is_dirty: bool,
    bounds: Option<Bounds>,
}

pub enum Reloaded {
    Taken,
    /// The scene file and the document have both changed, so the user has to choose.
    Conflict(Box<Loaded>),
}

impl Default for Document {
    /// Stands in until the first scene is loaded.
    fn default() -> Self {
        Self::new(Loaded::new(Scene::default()))
    }
}

impl Document {
    fn new(saved: Loaded) -> Self {
        Self {
            present: Step { scene: saved.scene.clone(), selection: None },
            history: History::default(),
            before_gesture: None,
            revision: 0,
            is_dirty: false,
            bounds: saved.scene.loose_bounds(),
            saved: saved.into(),
        }
    }

    pub fn open(&mut self, loaded: Loaded) {
        *self = Self { revision: self.revision + 1, ..Self::new(loaded) };
    }

    pub fn scene(&self) -> &Scene {
        &self.present.scene
    }

    pub fn saved(&self) -> &Arc<Loaded> {
        &self.saved
    }

    /// Differs after every change to the scene, and every save.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn is_dirty(&self) -> bool {
        self.is_dirty
    }

    /// The scene's loose bounds.
    pub fn bounds(&self) -> Option<Bounds> {
        self.bounds
    }

    /// A length that is typical of the scene.
    pub fn scale(&self) -> f32 {
        self.bounds.map(Bounds::radius).filter(|radius| *radius > 0.0).unwrap_or(1.0)
    }

    pub fn selection(&self) -> Option<Selection> {
        self.present.selection
    }

    /// The selected light or swarm.
    pub fn entry(&self) -> Option<Entry> {
        if let Selection::Entry(entry) = self.selection()? { Some(entry) } else { None }
    }

    /// The selected object.
    pub fn object(&self) -> Option<ObjectRef> {
        if let Selection::Object(object) = self.selection()? { Some(object) } else { None }
    }

    pub fn select(&mut self, selection: Option<Selection>) {
        self.present.selection = selection.and_then(|it| it.within(self.scene()));
    }

    /// Changes the scene, unless that would make it invalid. Edits are one step until [`Self::end_gesture`].
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Scene) -> T) -> Result<T, InvalidScene> {
        let mut scene = self.scene().clone();
        let outcome = change(&mut scene);
        if scene != *self.scene() {
            scene.validate()?;
            let before = std::mem::replace(&mut self.present.scene, scene);
            self.before_gesture.get_or_insert(Step { scene: before, selection: self.present.selection });
            self.changed();
        }
        Ok(outcome)
    }

    pub fn end_gesture(&mut self) {
        if let Some(before) = self.before_gesture.take().filter(|before| before.scene != *self.scene()) {
            self.history.record(before);
        }
    }

    pub fn cancel_gesture(&mut self) {
        if let Some(before) = self.before_gesture.take() {
            self.present = before;
            self.changed();
        }
    }

    pub fn can_undo(&self) -> bool {
        self.before_gesture.is_some() || self.history.can_undo()
    }

    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    pub fn undo(&mut self) {
        self.end_gesture();
        self.history.undo(&mut self.present);
        self.changed();
    }

    pub fn redo(&mut self) {
        self.end_gesture();
        self.history.redo(&mut self.present);
        self.changed();
    }

    pub fn mark_saved(&mut self, saved: Loaded) {
        self.end_gesture();
        self.saved = saved.into();
        self.changed();
    }

    /// Takes the document's files as they now are on disk, unless that would lose edits. `added` are the models
    /// and pictures that only the edits use.
    pub fn reload(&mut self, loaded: Loaded, added: &Assets) -> Reloaded {
        self.end_gesture();
        let is_same_text = loaded.origin == self.saved.origin;
        if !is_same_text && self.is_dirty {
            return Reloaded::Conflict(loaded.into());
        }
        // Edits that were given up for the file live on in the history, so a new text is only one more step.
        if !is_same_text && self.history.can_undo() {
            self.history.record(self.present.clone());
        } else if !is_same_text {
            self.history = History::default();
        }
        if !self.is_dirty {
            self.present.scene = loaded.scene.clone();
        }
        let own = Assets::of(&loaded.scene);
        self.saved = loaded.into();
        [added, &own].into_iter().for_each(|assets| self.adopt(assets));
        Reloaded::Taken
    }

    /// Takes later readings of models and pictures, into the past too. That is no edit.
    pub fn adopt(&mut self, assets: &Assets) {
        let others = self.before_gesture.iter_mut().chain([&mut self.present]).map(|step| &mut step.scene);
        let saved = &mut Arc::make_mut(&mut self.saved).scene;
        self.history.scenes_mut().chain(others).chain([saved]).for_each(|scene| assets.give_to(scene));
        self.changed();
    }

    /// Gives up the edits for `loaded`. Undo brings them back.
    pub fn revert_to(&mut self, loaded: Loaded) {
        self.end_gesture();
        self.history.record(self.present.clone());
        self.present.scene = loaded.scene.clone();
        self.saved = loaded.into();
        self.changed();
    }

    fn changed(&mut self) {
        self.revision += 1;
        self.is_dirty = *self.scene() != self.saved.scene;
        self.bounds = self.scene().loose_bounds();
        self.select(self.selection());
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::import::Origin;
    use crate::scene::{Light, Model, ModelSource, Object, UpAxis};

    fn on_disk(text: &str, intensity: f32) -> Loaded {
        let cube = Model::cube();
        let source = ModelSource::File { path: "cube.obj".into(), up: UpAxis::Y };
        let model = Model::new(source, cube.parts.clone(), cube.materials.clone());
        let scene = Scene {
            lights: vec![Light { intensity, ..Light::point(Vec3::Y) }],
            objects: vec![Object::new(Arc::new(model))],
            ..Scene::default()
        };
        let origin = Origin::SceneFile { path: "scene.toml".into(), text: text.into() };
        Loaded { scene, origin, warnings: Vec::new(), files: Vec::new(), overridden: None }
    }

    fn brighten(document: &mut Document, intensity: f32) {
        document.edit(|scene| scene.lights[0].intensity = intensity).unwrap();
    }

    fn state(document: &Document) -> (f32, bool) {
        (document.scene().lights[0].intensity, document.is_dirty())
    }

    #[test]
    fn a_drag_is_one_step_and_undoing_it_leaves_nothing_to_save() {
        let mut document = Document::new(on_disk("a", 1.0));
        [2.0, 3.0].into_iter().for_each(|intensity| brighten(&mut document, intensity));
        document.undo();
        assert_eq!((state(&document), document.can_undo()), ((1.0, false), false));
        document.redo();
        assert_eq!(state(&document), (3.0, true));
        brighten(&mut document, 4.0);
        document.cancel_gesture();
        assert_eq!(state(&document), (3.0, true));
    }

    #[test]
    fn an_invalid_edit_changes_nothing() {
        let mut document = Document::new(on_disk("a", 1.0));
        assert!(document.edit(|scene| scene.lights[0].intensity = f32::NAN).is_err());
        assert_eq!((state(&document), document.can_undo()), ((1.0, false), false));
    }

    #[test]
    fn undoing_a_deletion_selects_the_light_again() {
        let mut document = Document::new(on_disk("a", 1.0));
        document.select(Some(Selection::Entry(Entry::Light(0))));
        document.edit(|scene| scene.lights.clear()).unwrap();
        assert_eq!(document.selection(), None);
        document.undo();
        assert_eq!(document.entry(), Some(Entry::Light(0)));
    }

    #[test]
    fn a_changed_file_replaces_a_clean_document_but_never_edits() {
        let mut document = Document::new(on_disk("a", 1.0));
        assert!(matches!(document.reload(on_disk("b", 2.0), &Assets::default()), Reloaded::Taken));
        assert_eq!(state(&document), (2.0, false));

        brighten(&mut document, 9.0);
        let Reloaded::Conflict(theirs) = document.reload(on_disk("c", 3.0), &Assets::default()) else {
            panic!("edits were lost")
        };
        assert_eq!(state(&document), (9.0, true));
        document.revert_to(*theirs);
        assert_eq!(state(&document), (3.0, false));
        document.undo();
        assert_eq!(state(&document), (9.0, true));
    }

    #[test]
    fn edits_that_were_given_up_for_the_file_can_be_undone_to_after_it_has_changed_again() {
        let mut document = Document::new(on_disk("a", 1.0));
        brighten(&mut document, 9.0);
        document.revert_to(on_disk("a", 1.0));
        assert!(matches!(document.reload(on_disk("b", 2.0), &Assets::default()), Reloaded::Taken));
        assert_eq!(state(&document), (2.0, false));
        (0..2).for_each(|_| document.undo());
        assert_eq!(state(&document), (9.0, true));
    }

    #[test]
    fn a_changed_model_is_taken_under_the_edits_and_the_old_one_is_let_go() {
        let mut document = Document::new(on_disk("a", 1.0));
        let old_model = Arc::downgrade(&document.scene().objects[0].model);
        brighten(&mut document, 9.0);
        assert!(matches!(document.reload(on_disk("a", 1.0), &Assets::default()), Reloaded::Taken));
        assert_eq!((state(&document), old_model.strong_count()), ((9.0, true), 0));
        document.undo();
        assert_eq!(state(&document), (1.0, false));
    }

    #[test]
    fn the_history_is_bounded() {
        let mut document = Document::new(on_disk("a", 0.0));
        for intensity in 1..=600 {
            brighten(&mut document, intensity as f32);
            document.end_gesture();
        }
        (0..600).for_each(|_| document.undo());
        assert_eq!(state(&document).0, 100.0);
    }
}
