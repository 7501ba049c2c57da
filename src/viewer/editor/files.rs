//! Opening, reloading and restoring, such that no edit is lost: neither the user's nor one made on disk.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use glam::Vec3;

use super::loading::{Arrival, Loading, Purpose};
use super::{Dialog, Editor, Tab, Then};
use crate::import::{Assets, LoadError, Loaded, Origin};
use crate::scene::Camera;
use crate::viewer::disk::{Keeper, Note, Orphan, RecoveryFile, source_of};
use crate::viewer::state::Reloaded;

impl Editor {
    /// False until the first scene is loaded.
    pub fn has_scene(&self) -> bool {
        self.files.has_scene
    }

    pub fn loading(&self) -> Option<&Loading> {
        self.files.loading.as_ref()
    }

    /// Whether another scene is on its way, so that edits would be lost.
    pub fn is_opening(&self) -> bool {
        self.loading().is_some_and(|loading| loading.purpose == Purpose::Open)
    }

    pub fn cancel_loading(&mut self) {
        self.files.loading = None;
        self.requests.exit |= !self.has_scene();
    }

    /// When [`Self::poll_files`] has to be called even if nothing wakes the event loop.
    pub fn files_due(&self) -> Option<Instant> {
        self.files.watcher.due().filter(|_| !self.is_opening())
    }

    /// Takes up changed files, finished loads, choices and trees, and returns whether there were any. Only
    /// the first scene's failure is an error.
    pub fn poll_files(&mut self, patience: Duration) -> Result<bool, LoadError> {
        let has_parts = self.take_trees() | self.take_chosen() | (!self.is_opening() && self.take_fetched());
        let has_parts =
            has_parts | self.files.keeper.take_failure().map(|failure| self.warn(failure)).is_some();
        let has_changed = !self.is_opening() && self.files.watcher.take_change(Instant::now());
        if has_changed {
            self.load_again(Purpose::Reload);
        }
        let finished =
            self.loading().and_then(|loading| Some((loading.purpose, loading.job.result(patience)?)));
        let Some((purpose, outcome)) = finished else { return Ok(has_changed || has_parts) };
        self.files.loading = None;
        match outcome {
            Ok(arrival) => self.take(arrival, purpose),
            Err(error) if !self.has_scene() => return Err(error),
            Err(error) => {
                if purpose != Purpose::Open {
                    self.files.conflict = None;
                    self.watch(&error.files);
                }
                self.fail(error.to_string());
            }
        }
        self.settle();
        // What was dropped together with this scene has waited for it.
        self.take_fetched();
        Ok(true)
    }

    pub(super) fn load_again(&mut self, purpose: Purpose) {
        let (saved, is_edited) =
            (self.document.saved(), self.document.is_dirty() && purpose == Purpose::Reload);
        let in_use = if is_edited { Assets::of(self.document.scene()) } else { Assets::default() };
        self.files.load(
            source_of(&saved.origin).map(PathBuf::from),
            saved.settings().into(),
            purpose,
            in_use,
        );
    }

    /// Whether `--set` has changed the scene since it was last on disk.
    pub fn has_settings(&self) -> bool {
        !self.document.saved().settings().is_empty()
    }

    fn take(&mut self, Arrival { loaded, added, restored }: Arrival, purpose: Purpose) {
        // It was read in the midst of being written, and the watcher will tell when that is over.
        if let Origin::SceneFile { path, text } = &loaded.origin
            && purpose == Purpose::Reload
            && text.is_empty()
            && path.metadata().is_ok_and(|it| it.len() > 0)
        {
            return;
        }
        let warnings =
            [&restored.as_ref().map_or(&loaded, |it| &it.0).warnings[..], &added.warnings].concat();
        warnings
            .iter()
            .filter(|each| !self.notices.warnings.contains(each))
            .for_each(|each| (self.files.warn)(each));
        (self.notices.problem, self.notices.warnings) = (None, warnings);
        (self.files.conflict, self.files.has_scene) = (None, true);
        self.files.with_tangents.clear();
        let files = loaded.files.clone();
        if purpose == Purpose::Open {
            self.open(loaded);
            if let Some((edited, file)) = restored {
                self.take_restored(edited, &added, file);
            }
        } else {
            match self.document.reload(loaded, &added) {
                Reloaded::Taken if purpose == Purpose::Revert && self.document.is_dirty() => {
                    self.document.revert_to(Loaded::clone(self.document.saved()));
                }
                Reloaded::Taken => {}
                Reloaded::Conflict(theirs) if purpose == Purpose::Revert => self.document.revert_to(*theirs),
                Reloaded::Conflict(theirs) => self.files.conflict = Some(theirs),
            }
        }
        self.files.added.extend(added.files);
        self.watch(&files);
    }

    fn open(&mut self, loaded: Loaded) {
        let is_new = loaded.origin == Origin::New;
        self.document.open(loaded);
        (self.preview, self.probe, self.layout.material) = (self.preview.ended(), None, None);
        (self.files.added, self.files.has_diverged) = Default::default();
        self.settle();
        self.navigator.go_home();
        (self.layout.shows_grid, self.layout.known_darkness) = (is_new, None);
        if is_new {
            self.navigator.go(Camera::new(Vec3::new(3.5, 3.5, 6.0), Vec3::ZERO));
            self.layout.tab = Tab::Objects;
        }
    }

    /// As one step to undo.
    fn take_restored(&mut self, edited: Loaded, assets: &Assets, file: RecoveryFile) {
        self.document.adopt(assets);
        self.edit(|scene| *scene = edited.scene);
        self.document.end_gesture();
        let saved = self.document.saved();
        self.files.has_diverged =
            matches!(saved.origin, Origin::SceneFile { .. }) && Note::of(saved) != file.note;
        self.files.added.extend(edited.files.into_iter().filter(|it| it.parent() != file.path.parent()));
        self.files.orphans.retain(|orphan| orphan.path != file.path);
        self.settle();
        self.navigator.go_home();
        self.files.keeper.inherit(file);
        self.notices.remark("The edits are back, and still to be saved");
    }

    /// Watches the document's files, and `others`.
    pub(super) fn watch(&mut self, others: &[PathBuf]) {
        let files = self.document.saved().files.iter().chain(&self.files.added).chain(others);
        if let Err(error) = self.files.watcher.watch(files) {
            self.warn(format!("changes on disk will not be noticed ({error}); F5 reloads"));
        }
    }

    pub fn keeper(&self) -> &Keeper {
        &self.files.keeper
    }

    /// The edits of viewers that ended without asking.
    pub fn orphans(&self) -> &[Orphan] {
        &self.files.orphans
    }

    /// They are offered again at the next start.
    pub fn pass_over_orphans(&mut self) {
        self.files.orphans.clear();
    }

    pub(super) fn discard_orphan(&mut self, path: &Path) {
        self.claim(path).into_iter().for_each(RecoveryFile::remove);
        self.files.orphans.retain(|orphan| orphan.path != path);
    }

    fn claim(&mut self, path: &Path) -> Option<RecoveryFile> {
        let file = RecoveryFile::claim(path);
        if file.is_none() {
            self.files.orphans.retain(|orphan| orphan.path != path);
            self.notices.remark("Another viewer has dealt with these edits");
        }
        file
    }

    pub(super) fn fail(&mut self, problem: String) {
        (self.files.warn)(&problem);
        self.notices.problem = Some(problem);
    }

    pub fn fail_in_shaders(&mut self, problem: &str) {
        (self.files.warn)(problem);
        self.notices.shader_problem = Some(problem.into());
    }

    pub fn warn(&mut self, warning: String) {
        (self.files.warn)(&warning);
        self.notices.warnings.push(warning);
    }

    pub fn has_conflict(&self) -> bool {
        self.files.conflict.is_some()
    }

    /// If the edits are kept, saving will still ask before it replaces the file.
    pub fn resolve_conflict(&mut self, keeps_edits: bool) {
        if let Some(theirs) = self.files.conflict.take().filter(|_| !keeps_edits) {
            self.document.revert_to(*theirs);
        }
    }

    pub(super) fn revert(&mut self) {
        if self.document.is_dirty() {
            self.notices.remark("Reloading; Undo brings your edits back");
        }
        self.load_again(Purpose::Revert);
    }

    /// Asks first if that would lose edits.
    pub(super) fn leave(&mut self, then: Then) {
        if self.document.is_dirty() {
            self.dialog = Some(Dialog::Unsaved(then));
        } else {
            self.proceed(then);
        }
    }

    /// Closes the dialog and does what it had interrupted.
    pub fn proceed(&mut self, then: Then) {
        self.dialog = None;
        self.files.camera.take_if(|_| then != Then::Stay);
        match then {
            Then::Stay => {}
            Then::Quit => self.requests.exit = true,
            Then::New => self.files.load(None, Vec::new(), Purpose::Open, Assets::default()),
            Then::Open(source) => self.files.load(Some(source), Vec::new(), Purpose::Open, Assets::default()),
            Then::Restore(path) => self.claim(&path).into_iter().for_each(|file| self.files.restore(file)),
        }
    }
}
