//! The result of a load.

use std::path::PathBuf;

use crate::scene::Scene;

/// A scene as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The scene, which has passed [`Scene::validate`].
    pub scene: Scene,
    /// What was missing or left out, one line each.
    pub warnings: Vec<String>,
    pub(crate) origin: Origin,
    /// Every file on disk that was read or looked for, as an absolute path.
    pub(crate) files: Vec<PathBuf>,
}

/// Where a scene came from. Paths are absolute.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    SceneFile {
        path: PathBuf,
        /// Byte for byte as on disk.
        text: Vec<u8>,
    },
    ModelFile(PathBuf),
    BuiltIn(&'static str),
}
