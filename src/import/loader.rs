//! What one load shares between the files that it reads.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::Files;
use super::photometry::Profiles;
use super::textures::{Encoded, Textures};
use super::warnings::Warnings;
use super::{LoadError, Progress, built_in};
use crate::scene::{Profile, Texture};

pub(super) struct Loader<'a> {
    pub files: Files,
    pub textures: Textures,
    pub profiles: Profiles,
    pub warnings: Warnings,
    pub progress: &'a Progress,
}

impl<'a> Loader<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        Self {
            files: Files::default(),
            textures: Textures::default(),
            profiles: Profiles::default(),
            warnings: Warnings::default(),
            progress,
        }
    }

    /// See [`Textures::load`].
    pub fn load_textures<'p>(&mut self, paths: impl IntoIterator<Item = &'p Path>) -> Result<(), LoadError> {
        self.textures.load(paths, &mut self.warnings, self.progress)
    }

    /// See [`Textures::decode`].
    pub fn decode_textures(&mut self, all: Vec<Encoded>) -> Result<Vec<Option<Arc<Texture>>>, LoadError> {
        self.textures.decode(all, &mut self.warnings, self.progress)
    }

    /// See [`Profiles::load`].
    pub fn load_profile(&mut self, path: &Path) -> Result<Arc<Profile>, LoadError> {
        self.profiles.load(&mut self.files, path)
    }

    /// The warnings, and the files on disk that were read or looked for.
    pub fn finish(self) -> (Vec<String>, Vec<PathBuf>) {
        let on_disk = self.files.touched().filter(|path| built_in::asset_name(path).is_none());
        (self.warnings.into_lines(), on_disk.map(PathBuf::from).collect())
    }
}

/// What `read` makes with a loader of its own, and the warnings.
pub(super) fn with_loader<T>(
    read: impl FnOnce(&mut Loader) -> Result<T, LoadError>,
) -> Result<(T, Vec<String>), LoadError> {
    let progress = Progress::default();
    let mut loader = Loader::new(&progress);
    Ok((read(&mut loader)?, loader.finish().0))
}
