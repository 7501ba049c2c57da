//! Telling the file names that a scene had from those that `--set` gives, which start elsewhere.

use std::path::{Path, PathBuf};

use super::applied::Applied;
use crate::import::LoadError;
use crate::import::files::{self, Files, Search};
use crate::import::scene_file::stand_ins::{missing_file, rename_files};
use crate::scene::Scene;

/// While a scene is TOML, a number stands for each of its paths, which need not even be Unicode.
#[derive(Default)]
pub(super) struct KeptPaths(Vec<PathBuf>);

/// No file's name can hold this.
const MARK: char = '\0';

impl KeptPaths {
    pub fn keep(&mut self, path: &Path) -> String {
        self.0.push(path.into());
        format!("{MARK}{}", self.0.len() - 1)
    }

    /// Puts the kept paths back, and finds the other files from the working folder.
    pub fn restore(&self, scene: &mut Scene, files: &mut Files, applied: &Applied) -> Result<(), LoadError> {
        let kept = |name: &Path| self.0.get(name.to_str()?.strip_prefix(MARK)?.parse::<usize>().ok()?);
        let here = files::absolute(Path::new("."));
        rename_files(scene, |item, key, name| match kept(name) {
            Some(path) => Ok(path.clone()),
            None => files.find(&name.to_string_lossy(), &[&here], Search::AsWritten).map_err(|expected| {
                // The flag is well formed, and fails as any missing file does.
                LoadError::new(applied.error(Some(item), missing_file(key, name, &expected)))
            }),
        })
    }
}
