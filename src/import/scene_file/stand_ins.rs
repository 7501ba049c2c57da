//! The files that a freshly read scene names, before any of them is loaded.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::fault::Fault;
use super::material_keys::texture_keys;
use super::schema::model_stand_in;
use crate::import::environment;
use crate::import::error::{nearest, shown};
use crate::import::textures::{Usage, stand_in};
use crate::scene::{Item, ModelSource, Profile, Scene, Shape, TextureMap};

/// Gives every model file, picture and profile the path that `rename` returns for its item, key and name.
pub(super) fn rename_files<E>(
    scene: &mut Scene,
    mut rename: impl FnMut(Item, &str, &Path) -> Result<PathBuf, E>,
) -> Result<(), E> {
    for (index, object) in scene.objects.iter_mut().enumerate() {
        if let ModelSource::File { path, up } = &object.model.source {
            object.model = model_stand_in(rename(Item::Object(index), "mesh", path)?, *up);
        }
    }
    if let Some(map) = scene.environment.as_mut().and_then(|it| it.map.as_mut()) {
        *map = environment::stand_in(&rename(Item::Environment, "map", &map.path)?);
    }
    for (index, light) in scene.lights.iter_mut().enumerate() {
        if let Some(name) = light.profile.as_ref().and_then(|it| it.path()) {
            light.profile = Some(Profile::stand_in(rename(Item::Light(index), "profile", name)?).into());
        }
        if let Some(name) = light.texture.as_ref().and_then(|map| map.texture.path.as_ref()) {
            let path = rename(Item::Light(index), "texture", name)?;
            light.texture = Some(Arc::new(stand_in(&path, Usage::Plain).into()));
        }
    }
    for material in &mut scene.materials {
        let item = Item::Material(material.name.clone());
        for (key, usage, map) in texture_keys(material) {
            if let Some(name) = map.as_ref().and_then(|map| map.texture.path.as_ref()) {
                *map = Some(TextureMap::new(stand_in(&rename(item.clone(), key, name)?, usage)));
            }
        }
    }
    Ok(())
}

pub(super) fn missing_file(key: &str, name: &Path, expected: &Path) -> Fault {
    let mut cause = format!("names \"{}\", but there is no file {}", name.display(), shown(expected));
    if key == "mesh" && name.extension().is_none() {
        let shape = nearest(&name.to_string_lossy(), Shape::ALL.map(Shape::name)).unwrap_or_default();
        cause += &format!("; the nearest built-in shape is \"{shape}\"");
    }
    Fault { key: key.into(), cause }
}
