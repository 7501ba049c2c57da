//! From files to scenes, and back: scene files, OBJ, glTF and textures.

mod any_model;
mod built_in;
mod environment;
mod error;
mod files;
mod format;
mod geometry;
mod gltf;
mod library;
mod loaded;
mod loader;
mod model_file;
mod obj;
mod output;
mod photometry;
mod ply;
mod progress;
mod scene_file;
mod setting;
mod single;
mod stl;
mod temporary;
#[cfg(test)]
mod tests;
mod text;
mod textures;
mod warnings;

use std::path::Path;
use std::sync::Arc;

pub(crate) use built_in::{BUILT_IN_SCENES, DEFAULT_SCENE};
pub(crate) use environment::{RADIANCE_EXTENSIONS, TEXTURE_EXTENSIONS, is_picture};
pub use error::LoadError;
pub(crate) use error::shown;
use format::Format;
pub(crate) use format::{MODEL_EXTENSIONS, SCENE_EXTENSIONS};
pub use loaded::Loaded;
pub(crate) use loaded::Origin;
use loader::{Loader, with_loader};
use model_file::ModelOptions;
pub(crate) use output::{is_same_file, write_atomically};
pub(crate) use photometry::{PROFILE_EXTENSIONS, is_profile};
pub(crate) use progress::Progress;
use scene_file::Resolved;
pub(crate) use scene_file::save_scene;
pub(crate) use setting::Setting;
pub(crate) use single::{Asset, AssetName, Assets, TextureSlot, embed_again};
pub(crate) use temporary::Temporary;
#[cfg(feature = "cli")]
pub(crate) use temporary::{IgnoredSignals, clean_up_at_signals};

use crate::scene::{Model, Scene, UpAxis};

#[derive(Clone, Debug, Default)]
pub(crate) struct LoadOptions {
    /// The up axis of a bare model. A scene file states it for each object.
    pub up: UpAxis,
    /// Laid over the scene, in this order.
    pub settings: Vec<Setting>,
    /// The name or number of a model's camera to look through.
    pub camera: Option<String>,
    pub progress: Arc<Progress>,
}

impl Scene {
    /// Reads a scene file, a model file (OBJ, glTF, GLB, PLY or STL) or, if there is no file at `path`, the
    /// built-in scene of that name. A model is framed and lit, unless it has a camera and lights.
    ///
    /// ```
    /// let loaded = glowworm::Scene::load("cubes")?;
    /// assert_eq!(loaded.scene.light_count(), 3);
    /// # Ok::<(), glowworm::LoadError>(())
    /// ```
    pub fn load(path: impl AsRef<Path>) -> Result<Loaded, LoadError> {
        load_as_written(path.as_ref(), &LoadOptions::default())
    }
}

impl Model {
    /// Reads the meshes and materials of a model file. The list says what was missing
    /// or left out.
    pub fn load(path: impl AsRef<Path>) -> Result<(Arc<Model>, Vec<String>), LoadError> {
        with_loader(|loader| {
            Ok(any_model::load(loader, &files::absolute(path.as_ref()), ModelOptions::default())?
                .model
                .into())
        })
    }
}

/// [`Scene::load`], with options, and with positions that are measured from a point near the scene.
pub(crate) fn load(source: &Path, options: &LoadOptions) -> Result<Loaded, LoadError> {
    let mut loaded = load_as_written(source, options)?;
    if let Some(camera) = &options.camera {
        loaded
            .look_through(camera)
            .map_err(|cause| LoadError::wrong_usage(format_args!("--camera: {cause}")))?;
    }
    if let std::borrow::Cow::Owned(near) = loaded.scene.near_origin() {
        loaded.scene = near;
    }
    Ok(loaded)
}

fn load_as_written(source: &Path, options: &LoadOptions) -> Result<Loaded, LoadError> {
    let mut loader = Loader::new(&options.progress);
    let result = read(&mut loader, source, options).and_then(|(scene, origin)| {
        scene.0.build_bvhs(|done, total| options.progress.report("Preparing shadows", done, total))?;
        Ok((scene, origin))
    });
    let (warnings, files) = loader.finish();
    match result {
        Ok(((scene, overridden), origin)) => Ok(Loaded { scene, warnings, origin, files, overridden }),
        Err(error) => Err(error.with_files(files)),
    }
}

fn read(loader: &mut Loader, source: &Path, options: &LoadOptions) -> Result<(Resolved, Origin), LoadError> {
    let LoadOptions { up, ref settings, .. } = *options;
    if (!source.exists() || source.is_dir())
        && let Some(name) = built_in::scene_named(source)
    {
        return Ok((scene_file::load_built_in(loader, name, settings)?, Origin::BuiltIn(name)));
    }
    let path = files::absolute(source);
    loader.files.touch(&path);
    if !source.exists() && built_in::could_be_a_name(source) {
        return Err(built_in::unknown_scene(source));
    }
    if Format::of(&path)? == Format::Scene {
        let text = loader.files.read(&path, Format::Scene.size_limit())?.into_owned();
        return Ok((scene_file::load(loader, &path, &text, settings)?, Origin::SceneFile { path, text }));
    }
    let scene = any_model::load(loader, &path, ModelOptions { up, ..ModelOptions::default() })?.into_scene();
    scene.validate().map_err(|invalid| LoadError::in_file(&path, invalid))?;
    Ok((scene_file::override_model(loader, &path, scene, settings)?, Origin::ModelFile(path)))
}
