//! Where a scene's values were written, for finding its files and for naming its mistakes.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::fault::Fault;
use super::read::SceneFile;
use super::set::Applied;
use crate::import::files::{Search, folder_of};
use crate::import::{LoadError, Loader};
use crate::scene::{InvalidScene, Item, Scene};

pub(super) struct Source<'a> {
    /// Of the scene file or the bare model.
    pub path: &'a Path,
    pub file: Option<&'a SceneFile<'a>>,
    pub applied: Applied<'a>,
}

impl Source<'_> {
    /// Beside the scene file or, if that is a link, beside its target.
    pub fn find(&self, loader: &mut Loader, name: &Path) -> Result<PathBuf, PathBuf> {
        // A path that was found before need not be Unicode.
        if name.to_str().is_none() {
            return Ok(name.into());
        }
        let target = self.path.canonicalize().unwrap_or_else(|_| self.path.into());
        let folders = [folder_of(self.path), folder_of(&target)];
        loader.files.find(&name.to_string_lossy(), &folders, Search::AsWritten)
    }

    /// The settings take the blame if there are any, since the file has passed without them.
    pub fn validate(&self, scene: &Scene) -> Result<(), LoadError> {
        scene.validate().map_err(|InvalidScene { item, key, cause }| match self.file {
            Some(file) if self.applied.is_empty() => file.error(item, Fault { key, cause }),
            _ => self.applied.error(Some(item), Fault { key, cause }),
        })
    }

    pub fn error(&self, item: Item, fault: Fault) -> LoadError {
        match self.file {
            _ if self.applied.giving(Some(&item), &fault.key).is_some() => {
                self.applied.error(Some(item), fault)
            }
            Some(file) => file.error(item, fault),
            None => LoadError::in_file(self.path, fault.cause),
        }
    }

    pub fn warn(&self, loader: &mut Loader, item: &Item, key: &str, warning: impl Display) {
        match (self.applied.giving(Some(item), key), self.file) {
            (Some(setting), _) => loader.warnings.add(format_args!("{setting}: {warning}")),
            (None, Some(file)) => loader.warnings.at_line(self.path, file.line_of(item, key), warning),
            (None, None) => loader.warnings.in_file(self.path, warning),
        }
    }
}
