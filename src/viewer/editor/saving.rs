//! Saving, which asks before it replaces anything that the viewer has not seen.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use super::loading::Purpose;
use super::{Dialog, Editor, Then};
use crate::import::{self, Origin, Setting};
use crate::viewer::disk::{file_name, folder_of, source_of, stem_of, typed_path};

impl Editor {
    pub(super) fn ask_for_a_name(&mut self, then: Then) {
        let ending = if self.has_settings() { "-changed.toml" } else { ".toml" };
        let origin = &self.document.saved().origin;
        let path = folder_of(origin).join(stem_of(origin) + ending).display().to_string();
        let flags: Vec<_> = self.document.saved().settings().iter().map(Setting::to_string).collect();
        let error = self.has_settings().then(|| format!("The file will also hold {}", flags.join(" ")));
        self.ask(Dialog::SaveAs { path, error, then });
    }

    /// What is saved is what is shown, so `--set` must not reach the user's file without a question.
    pub fn save(&mut self, then: Then) {
        match &self.document.saved().origin {
            Origin::SceneFile { path, .. } if !self.has_settings() => self.save_or_ask(path.clone(), then),
            _ => self.ask_for_a_name(then),
        }
    }

    pub fn save_as(&mut self, typed: &str, then: Then) {
        let path = typed_path(typed);
        if path.is_dir() || path.file_name().is_none() || typed.trim_end().ends_with(std::path::is_separator)
        {
            let error = Some("Add a name for the file.".into());
            self.dialog = Some(Dialog::SaveAs { path: typed.into(), error, then });
            return;
        }
        self.save_to(path, then);
    }

    pub(super) fn save_to(&mut self, mut path: PathBuf, then: Then) {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml")) {
            path.as_mut_os_string().push(".toml");
        }
        self.save_or_ask(path, then);
    }

    /// Asks unless the file is absent, or is the document's own just as it was last read or written.
    fn save_or_ask(&mut self, path: PathBuf, then: Then) {
        let is_as_known = |bytes: Vec<u8>| match &self.document.saved().origin {
            Origin::SceneFile { path: own, text } => {
                *text == bytes
                    && !self.files.has_diverged
                    && own.canonicalize().ok() == path.canonicalize().ok()
            }
            Origin::ModelFile(_) | Origin::BuiltIn(_) | Origin::New => false,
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
        match import::save_scene(&self.scene_to_save(), self.document.saved(), path) {
            Ok(saved) => {
                if saved.scene != *self.document.scene() {
                    self.document.end_gesture();
                    self.edit(|scene| scene.clone_from(&saved.scene));
                    self.settle();
                    self.navigator.go_home();
                }
                self.document.mark_saved(saved);
                let source = source_of(&self.document.saved().origin).unwrap_or(path).to_owned();
                let is_away = !self.navigator.is_home();
                let advice =
                    if is_away { ". For this view as its camera: Edit, Store this view" } else { "" };
                self.notices.remark(format_args!("Saved {}{advice}", file_name(Some(&source))));
                (self.files.conflict, self.files.has_diverged, self.notices.problem) = (None, false, None);
                self.files.camera = None;
                self.files.watcher.note(&source);
                self.watch(&[]);
                // A reload that is under way has read the older text.
                if self.loading().is_some() {
                    self.load_again(Purpose::Reload);
                }
                self.settle();
                self.proceed(then);
            }
            Err(error) => {
                let (path, error) = (path.display().to_string(), Some(error.to_string()));
                self.dialog = Some(Dialog::SaveAs { path, error, then });
            }
        }
    }
}
