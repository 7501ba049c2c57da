//! Replaces the stand-ins in a freshly read scene with the files that they name.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::fault::Fault;
use super::read::SceneFile;
use super::schema::texture_keys;
use crate::import::error::{nearest, shown};
use crate::import::files::{Search, folder_of};
use crate::import::model_file::ModelOptions;
use crate::import::textures::stand_in;
use crate::import::{LoadError, Loader, any_model};
use crate::scene::{Item, ModelSource, Scene, Shape, TextureMap};

pub(super) fn load_models(loader: &mut Loader, file: &SceneFile, scene: &mut Scene) -> Result<(), LoadError> {
    // All are found before any is read, so that a wrong name is reported at once.
    let (mut wanted, mut needs_tangents) = (Vec::new(), HashSet::new());
    let with_normal_map = scene.materials.iter().filter(|material| material.normal_texture.is_some());
    let with_normal_map: HashSet<_> = with_normal_map.map(|material| &material.name).collect();
    for (index, object) in scene.objects.iter().enumerate() {
        let ModelSource::File { path: name, up } = &object.model.source else { continue };
        let path = find(loader, file.path, name)
            .map_err(|expected| file.error(Item::Object(index), missing_model(name, &expected)))?;
        if object.material.as_ref().is_some_and(|name| with_normal_map.contains(name)) {
            needs_tangents.insert(path.clone());
        }
        wanted.push((index, path, *up));
    }
    let mut models = HashMap::new();
    for (index, path, up) in wanted {
        let options = ModelOptions { up, always_tangents: needs_tangents.contains(&path) };
        let key = (path, up);
        if !models.contains_key(&key) {
            models.insert(key.clone(), Arc::new(any_model::load(loader, &key.0, options)?.model));
        }
        scene.objects[index].model = models[&key].clone();
    }
    warn_of_idle_edits(loader, file, scene);
    Ok(())
}

fn missing_model(name: &Path, expected: &Path) -> Fault {
    let mut cause = format!("names \"{}\", but there is no file {}", name.display(), shown(expected));
    if name.extension().is_none() {
        let shape = nearest(&name.to_string_lossy(), Shape::ALL.map(Shape::name)).unwrap_or_default();
        cause += &format!("; the nearest built-in shape is \"{shape}\"");
    }
    Fault { key: "mesh".into(), cause }
}

fn warn_of_idle_edits(loader: &mut Loader, file: &SceneFile, scene: &Scene) {
    for (index, object) in scene.objects.iter().enumerate() {
        let own = || object.model.materials.iter().map(|material| material.name.as_str());
        for name in object.material_edits.keys().filter(|name| own().all(|own| own != *name)) {
            let line = file.line_of(&Item::Object(index), &format!("materials.{name}"));
            let hint =
                nearest(name, own()).map_or_else(String::new, |own| format!("; the nearest is \"{own}\""));
            loader.warnings.at_line(
                file.path,
                line,
                format_args!("the model has no material \"{name}\"{hint}"),
            );
        }
    }
}

pub(super) fn load_textures(
    loader: &mut Loader,
    file: &SceneFile,
    scene: &mut Scene,
) -> Result<(), LoadError> {
    let mut wanted = Vec::new();
    for (_, usage, map) in scene.materials.iter_mut().flat_map(texture_keys) {
        if let Some(name) = map.as_ref().and_then(|map| map.texture.path.as_ref()) {
            let (Ok(path) | Err(path)) = find(loader, file.path, name);
            wanted.push((path, usage, map));
        }
    }
    loader.load_textures(wanted.iter().map(|(path, ..)| path.as_path()))?;
    for (path, usage, map) in wanted {
        let texture = loader.textures.get(&path, usage).unwrap_or_else(|| stand_in(&path, usage));
        *map = Some(TextureMap::new(texture));
    }
    Ok(())
}

/// Beside the scene file or, if that is a link, beside its target.
fn find(loader: &mut Loader, scene: &Path, name: &Path) -> Result<PathBuf, PathBuf> {
    let target = scene.canonicalize().unwrap_or_else(|_| scene.into());
    loader.files.find(&name.to_string_lossy(), &[folder_of(scene), folder_of(&target)], Search::AsWritten)
}
