//! Scene files. `schema` lists their keys once, for reading and for saving.

mod fault;
mod forms;
mod long_list;
mod luminaire_keys;
mod material_keys;
mod read;
mod record;
mod resolve;
mod save;
mod schema;
mod sections;
mod set;
mod source;
mod spelling;
mod stand_ins;

use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;

use super::loaded::Overridden;
use super::{LoadError, Loader, Setting, built_in, text};
use crate::scene::{Model, Scene, limits};
use read::SceneFile;
pub(crate) use save::save_scene;
use set::Applied;
use source::Source;

/// A scene with its models and textures, and with any settings laid over it.
pub(super) type Resolved = (Scene, Option<Box<Overridden>>);

pub(super) fn load(
    loader: &mut Loader,
    path: &Path,
    bytes: &[u8],
    settings: &[Setting],
) -> Result<Resolved, LoadError> {
    let file = SceneFile::parse(path, text::decode(bytes).0)?;
    let (scene, source) = (file.scene()?, Source { path, file: Some(&file), applied: Applied::default() });
    // First with stand-ins for its models, so that a mistake costs no wait and no memory.
    source.validate(&scene)?;
    complete(loader, source, scene, settings, None)
}

/// `scene` shows the bare model at `path`.
pub(super) fn override_model(
    loader: &mut Loader,
    path: &Path,
    scene: Scene,
    settings: &[Setting],
) -> Result<Resolved, LoadError> {
    if settings.is_empty() {
        return Ok((scene, None));
    }
    let model = scene.objects.first().map(|object| object.model.clone());
    complete(loader, Source { path, file: None, applied: Applied::default() }, scene, settings, model)
}

fn complete<'a>(
    loader: &mut Loader,
    mut source: Source<'a>,
    mut scene: Scene,
    settings: &'a [Setting],
    at_hand: Option<Arc<Model>>,
) -> Result<Resolved, LoadError> {
    let (mut overridden, mut own_materials) = (None, set::OwnMaterials::default());
    if !settings.is_empty() {
        for embedded in scene.lights.iter().flat_map(|it| &it.profile).filter(|it| it.path().is_none()) {
            loader.profiles.keep(embedded.clone());
        }
        let mut as_written = scene.clone();
        let Ok(()) = stand_ins::rename_files(&mut as_written, |_, _, name| {
            Ok::<_, Infallible>(source.find(loader, name).unwrap_or_else(|expected| expected))
        });
        overridden = Some(Box::new(Overridden { settings: settings.into(), as_written }));
        (source.applied, own_materials) = set::apply(&mut loader.files, &mut scene, settings)?;
        source.validate(&scene)?;
    }
    resolve::load_profiles(loader, &source, &mut scene)?;
    resolve::load_models(loader, &source, &mut scene, at_hand)?;
    own_materials.apply(&mut scene, &mut source.applied)?;
    source.validate(&scene)?;
    resolve::load_textures(loader, &source, &mut scene)?;
    resolve::load_slides(loader, &source, &mut scene)?;
    resolve::load_environment(loader, &source, &mut scene)?;
    Ok((scene, overridden))
}

/// `name` is that of a built-in scene.
pub(super) fn load_built_in(
    loader: &mut Loader,
    name: &str,
    settings: &[Setting],
) -> Result<Resolved, LoadError> {
    let path = built_in::scene_path(name);
    let text = loader.files.read(&path, limits::SCENE_FILE_BYTES)?;
    load(loader, &path, &text, settings)
}
