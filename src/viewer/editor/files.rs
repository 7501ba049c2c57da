//! Opening, reloading and saving, such that no edit is lost: neither the user's nor one made on disk.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::loading::{Loading, Purpose, file_name};
use super::{Dialog, Editor, Then};
use crate::import::{self, LoadError, Loaded, Origin, Setting};
use crate::viewer::disk::{claim_numbered, stem_of, typed_path};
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

    /// Takes up changed files, finished loads, environments and trees, and returns whether there were any. Only
    /// the first scene's failure is an error.
    pub fn poll_files(&mut self, patience: Duration) -> Result<bool, LoadError> {
        let has_parts = self.take_trees() | (!self.is_opening() && self.take_environment(patience));
        let has_changed = !self.is_opening() && self.files.watcher.take_change(Instant::now());
        if has_changed {
            self.load_again(Purpose::Reload);
        }
        let finished =
            self.loading().and_then(|loading| Some((loading.purpose, loading.job.result(patience)?)));
        let Some((purpose, outcome)) = finished else { return Ok(has_changed || has_parts) };
        self.files.loading = None;
        match outcome {
            Ok(loaded) => self.take(loaded, purpose),
            Err(error) if !self.has_scene() => return Err(error),
            Err(error) => {
                if purpose != Purpose::Open {
                    self.files.conflict = None;
                    self.watch(&error.files);
                }
                (self.files.warn)(&error.to_string());
                self.notices.problem = Some(error.to_string());
            }
        }
        self.settle();
        // One that was dropped together with this scene has waited for it.
        self.take_environment(Duration::ZERO);
        Ok(true)
    }

    fn load_again(&mut self, purpose: Purpose) {
        self.files.load(self.document.source().into(), self.document.saved().settings().into(), purpose);
    }

    /// Whether `--set` has changed the scene since it was last on disk.
    pub fn has_settings(&self) -> bool {
        !self.document.saved().settings().is_empty()
    }

    fn take(&mut self, loaded: Loaded, purpose: Purpose) {
        let old_warnings = std::mem::take(&mut self.notices.warnings);
        loaded
            .warnings
            .iter()
            .filter(|each| !old_warnings.contains(each))
            .for_each(|each| (self.files.warn)(each));
        (self.notices.problem, self.notices.warnings) = (None, loaded.warnings.clone());
        (self.files.conflict, self.files.has_scene) = (None, true);
        let files = loaded.files.clone();
        if purpose == Purpose::Open {
            self.document.open(loaded);
            (self.preview, self.probe) = (self.preview.ended(), None);
            (self.layout.material, self.layout.object) = (None, None);
            self.navigator.go_home();
        } else {
            if loaded.scene.camera.is_none() {
                // The framing would jump with the scene's bounds.
                self.navigator.stay();
            }
            match self.document.reload(loaded) {
                Reloaded::Taken if purpose == Purpose::Revert && self.document.is_dirty() => {
                    self.document.revert_to(self.document.saved().clone());
                }
                Reloaded::Taken => {}
                Reloaded::Conflict(theirs) if purpose == Purpose::Revert => self.document.revert_to(*theirs),
                Reloaded::Conflict(theirs) => self.files.conflict = Some(theirs),
            }
        }
        self.watch(&files);
    }

    /// Watches the document's files, and `others`.
    fn watch(&mut self, others: &[PathBuf]) {
        if let Err(error) = self.files.watcher.watch(self.document.saved().files.iter().chain(others)) {
            self.warn(format!("changes on disk will not be noticed ({error}); F5 reloads"));
        }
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
        match then {
            Then::Stay => {}
            Then::Quit => self.requests.exit = true,
            Then::Open(source) => self.files.load(source, Vec::new(), Purpose::Open),
        }
    }

    pub(super) fn ask_to_open(&mut self) {
        self.dialog = Some(Dialog::Open { path: self.folder().join("").display().to_string() });
    }

    pub(super) fn ask_for_a_name(&mut self, then: Then) {
        let ending = if self.has_settings() { "-changed.toml" } else { ".toml" };
        let path = self.folder().join(stem_of(self.document.source()) + ending).display().to_string();
        let flags: Vec<_> = self.document.saved().settings().iter().map(Setting::to_string).collect();
        let error = self.has_settings().then(|| format!("The file will also hold {}", flags.join(" ")));
        self.dialog = Some(Dialog::SaveAs { path, error, then });
    }

    /// The scene's, or else the working folder.
    fn folder(&self) -> PathBuf {
        let own = self.document.source().parent().filter(|folder| folder.is_absolute());
        own.map_or_else(|| std::env::current_dir().unwrap_or_default(), PathBuf::from)
    }

    /// What is saved is what is shown, so `--set` must not reach the user's file without a question.
    pub fn save(&mut self, then: Then) {
        match &self.document.saved().origin {
            Origin::SceneFile { path, .. } if !self.has_settings() => self.save_or_ask(path.clone(), then),
            _ => self.ask_for_a_name(then),
        }
    }

    pub fn save_as(&mut self, typed: &str, then: Then) {
        let mut path = typed_path(typed);
        if path.is_dir() || path.file_name().is_none() || typed.trim_end().ends_with(std::path::is_separator)
        {
            let error = Some("Add a name for the file.".into());
            self.dialog = Some(Dialog::SaveAs { path: typed.into(), error, then });
            return;
        }
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            path.as_mut_os_string().push(".toml");
        }
        self.save_or_ask(path, then);
    }

    /// Asks unless the file is absent, or is the document's own just as it was last read or written.
    fn save_or_ask(&mut self, path: PathBuf, then: Then) {
        let is_as_known = |bytes: Vec<u8>| match &self.document.saved().origin {
            Origin::SceneFile { path: own, text } => {
                *text == bytes && own.canonicalize().ok() == path.canonicalize().ok()
            }
            Origin::ModelFile(_) | Origin::BuiltIn(_) => false,
        };
        let is_safe = match fs::metadata(&path) {
            Ok(metadata) => {
                metadata.is_file() && !self.has_settings() && fs::read(&path).is_ok_and(is_as_known)
            }
            Err(error) => matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory),
        };
        if is_safe {
            self.write(&path, then);
        } else {
            self.dialog = Some(Dialog::Overwrite { path, then });
        }
    }

    /// Saves without asking. If that fails, it asks for another place.
    pub fn write(&mut self, path: &Path, then: Then) {
        match import::save_scene(self.document.scene(), self.document.saved(), path) {
            Ok(saved) => {
                self.document.mark_saved(saved);
                let source = self.document.source().to_owned();
                self.notices.remark(format_args!("Saved {}", file_name(&source)));
                (self.files.conflict, self.notices.problem) = (None, None);
                self.files.watcher.note(&source);
                self.watch(&[]);
                // A reload that is under way has read the older text.
                if self.loading().is_some() {
                    self.load_again(Purpose::Reload);
                }
                self.proceed(then);
            }
            Err(error) => {
                let (path, error) = (path.display().to_string(), Some(error.to_string()));
                self.dialog = Some(Dialog::SaveAs { path, error, then });
            }
        }
    }

    /// For when the window ends with no chance to ask: writes unsaved edits to a new file, and says where.
    pub fn rescue(&self) {
        if !self.document.is_dirty() || self.requests.exit {
            return;
        }
        let stem = stem_of(self.document.source()) + "-recovered";
        let write_in = |folder: PathBuf| {
            let path = claim_numbered(&folder, &stem, "toml").map_err(|error| error.to_string())?;
            let saved = import::save_scene(self.document.scene(), self.document.saved(), &path);
            saved.inspect_err(|_| drop(fs::remove_file(&path))).map_err(|error| error.to_string())?;
            Ok::<_, String>(path)
        };
        (self.files.warn)(&match write_in(self.folder()).or_else(|_| write_in(std::env::temp_dir())) {
            Ok(path) => format!("the unsaved edits are in {}", path.display()),
            Err(error) => format!("the unsaved edits could not be kept: {error}"),
        });
    }
}
