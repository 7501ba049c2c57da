//! The result of a load.

use std::path::PathBuf;

use super::Setting;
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
    pub(crate) overridden: Option<Box<Overridden>>,
}

/// How a scene came to differ from what its files say.
#[derive(Clone, Debug)]
pub(crate) struct Overridden {
    /// None if only another camera was chosen.
    pub settings: Vec<Setting>,
    /// The scene without them. It names its models and textures, but may hold stand-ins for them.
    pub as_written: Scene,
}

impl Loaded {
    /// A scene that has no file yet.
    pub(crate) fn new(scene: Scene) -> Self {
        Self { scene, warnings: Vec::new(), origin: Origin::New, files: Vec::new(), overridden: None }
    }

    /// What has to be laid over its files to get the scene again.
    pub(crate) fn settings(&self) -> &[Setting] {
        self.overridden.as_ref().map_or(&[], |overridden| &overridden.settings)
    }

    /// Sees the scene through the camera of a model that has this name or number.
    pub(crate) fn look_through(&mut self, camera: &str) -> Result<(), String> {
        let unchanged = || Box::new(Overridden { settings: Vec::new(), as_written: self.scene.clone() });
        self.overridden.get_or_insert_with(unchanged);
        self.scene.look_through(camera)
    }

    /// What the text of its origin describes.
    pub(super) fn as_written(&self) -> &Scene {
        self.overridden.as_ref().map_or(&self.scene, |overridden| &overridden.as_written)
    }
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
    /// Made from nothing, and never saved.
    New,
}
