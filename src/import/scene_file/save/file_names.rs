//! What a saved scene calls its models and textures.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::error::SaveError;
use crate::import::format::Format;
use crate::import::model_file::ModelOptions;
use crate::import::{Loader, Progress, any_model, built_in, write_atomically};
use crate::scene::Shape;

/// Beside a saved scene, the folder for copies of embedded files and of what was made in memory.
pub(super) const COPIES_FOLDER: &str = "glowworm-assets";

pub(super) struct FileNames<'a> {
    folder: &'a Path,
    has_moved: bool,
    copies: Vec<PathBuf>,
}

impl<'a> FileNames<'a> {
    pub fn new(folder: &'a Path, old_folder: Option<&Path>) -> Self {
        Self { folder, has_moved: old_folder != Some(folder), copies: Vec::new() }
    }

    /// Whether the name that the old file gave `path` finds it from the new one too.
    pub fn still_finds(&self, name: &str, path: &Path) -> bool {
        !self.has_moved
            || (Path::new(name).is_absolute() && (Path::new(name) == path || Path::new(name).is_file()))
    }

    /// The way from the scene's folder to `path`. An embedded file is copied to disk first.
    pub fn name(&mut self, path: &Path) -> Result<String, SaveError> {
        let path = if built_in::asset_name(path).is_some() { self.copy(path)? } else { path.into() };
        let name = relative(&path, self.folder);
        let name =
            name.to_str().ok_or_else(|| SaveError::refused(&path, "has a name that is not Unicode"))?;
        let name = name.replace(std::path::MAIN_SEPARATOR, "/");
        Ok(if Shape::ALL.iter().any(|shape| shape.name() == name) { format!("./{name}") } else { name })
    }

    pub fn into_copies(self) -> Vec<PathBuf> {
        self.copies
    }

    /// Copies `path` and what it needs into the first folder where that replaces nothing different.
    fn copy(&mut self, path: &Path) -> Result<PathBuf, SaveError> {
        let needed = with_what_it_needs(path);
        let place = |root: &Path, path: &Path| root.join(built_in::asset_name(path).unwrap_or(path));
        let is_free = |root: &PathBuf| {
            needed.iter().all(|(path, bytes)| match fs::read(place(root, path)) {
                Ok(existing) => existing == *bytes,
                Err(error) => error.kind() == std::io::ErrorKind::NotFound,
            })
        };
        let numbered = (2..100).map(|number| format!("{COPIES_FOLDER}-{number}"));
        let mut roots = [COPIES_FOLDER.into()].into_iter().chain(numbered).map(|name| self.folder.join(name));
        let root = roots.find(is_free).filter(|_| self.folder.is_dir());
        let root =
            root.ok_or_else(|| SaveError::refused(self.folder, "is not a folder that can be written to"))?;
        for (path, bytes) in &needed {
            let copy = place(&root, path);
            if !copy.exists() {
                fs::create_dir_all(copy.parent().unwrap_or(&root))
                    .and_then(|()| write_atomically(&copy, bytes))
                    .map_err(|cause| SaveError::Write { path: copy.clone(), cause })?;
            }
            self.copies.push(copy);
        }
        Ok(place(&root, path))
    }
}

/// An embedded file and, for a model, its libraries and textures.
fn with_what_it_needs(path: &Path) -> Vec<(PathBuf, &'static [u8])> {
    let progress = Progress::default();
    let mut loader = Loader::new(&progress);
    loader.files.touch(path);
    if Format::of(path).is_ok() {
        // It has loaded before, and only what it touches is wanted.
        _ = any_model::load(&mut loader, path, ModelOptions::default());
    }
    loader.files.touched().filter_map(|path| Some((path.into(), built_in::contents(path)?))).collect()
}

/// `path` itself if it is on another drive.
fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    if shared == 0 { path.into() } else { up.chain(path.components().skip(shared)).collect() }
}
