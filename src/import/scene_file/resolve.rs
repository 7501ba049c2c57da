//! Replaces the stand-ins in a freshly read scene with the files that they name.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;
use std::sync::Arc;

use super::fault::Fault;
use super::material_keys::texture_keys;
use super::source::Source;
use super::stand_ins::missing_file;
use crate::import::error::nearest;
use crate::import::model_file::ModelOptions;
use crate::import::textures::{Usage, stand_in};
use crate::import::{LoadError, Loader, any_model, environment};
use crate::scene::{
    Carrier, Item, Light, LightKind, Model, ModelSource, Object, Scene, Selector, TextureMap,
};

/// `at_hand` has been loaded already, with no more tangents than its own materials need.
pub(super) fn load_models(
    loader: &mut Loader,
    source: &Source,
    scene: &mut Scene,
    at_hand: Option<Arc<Model>>,
) -> Result<(), LoadError> {
    // All are found before any is read, so that a wrong name is reported at once.
    let (mut wanted, mut needs_tangents) = (Vec::new(), HashSet::new());
    let with_normal_map = scene.materials.iter().filter(|material| material.normal_map().is_some());
    let with_normal_map: HashSet<_> = with_normal_map.map(|material| &material.name).collect();
    for (index, object) in scene.objects.iter().enumerate() {
        let ModelSource::File { path: name, up } = &object.model.source else { continue };
        let path = source
            .find(loader, name)
            .map_err(|expected| source.error(Item::Object(index), missing_file("mesh", name, &expected)))?;
        if object.material.as_ref().is_some_and(|name| with_normal_map.contains(name)) {
            needs_tangents.insert(path.clone());
        }
        wanted.push((index, path, *up));
    }
    let mut models = HashMap::new();
    if let Some(model) = at_hand
        && let ModelSource::File { path, up } = &model.source
        && !needs_tangents.contains(path)
    {
        models.insert((path.clone(), *up), model.clone());
    }
    for (index, path, up) in wanted {
        let options = ModelOptions { up, always_tangents: needs_tangents.contains(&path) };
        let key = (path, up);
        if !models.contains_key(&key) {
            models.insert(key.clone(), Arc::new(any_model::load(loader, &key.0, options)?.model));
        }
        scene.objects[index].model = models[&key].clone();
    }
    warn_of_idle_edits(loader, source, scene);
    check_choices(loader, source, scene)
}

/// What a scene asks of its models: animations, cameras, lights and nodes.
fn check_choices(loader: &mut Loader, source: &Source, scene: &Scene) -> Result<(), LoadError> {
    for (index, Object { model, animations, camera, model_lights, .. }) in scene.objects.iter().enumerate() {
        let item = Item::Object(index);
        let refuse = |key: &str, wanted: &Selector, choices: String| {
            Err(source
                .error(item.clone(), Fault { key: key.into(), cause: format!("is {wanted}, but {choices}") }))
        };
        if let Some(wanted) = animations.iter().find(|it| model.find_animation(it).is_none()) {
            return refuse("animation", wanted, Selector::choices("animation", model.animation_names()));
        }
        if let Some(wanted) = camera.as_ref().filter(|it| model.find_camera(it).is_none()) {
            return refuse("camera", wanted, Selector::choices("camera", model.camera_names()));
        }
        if camera.is_some() && scene.camera.is_some() {
            source.warn(
                loader,
                &item,
                "camera",
                "the model's camera is not used, since the scene has its own",
            );
        }
        if *model_lights && model.lights.is_empty() {
            source.warn(loader, &item, "lights", "the model has no lights of its own");
        }
    }
    let lights = scene.lights.iter().enumerate().map(|(index, it)| (Item::Light(index), it.carrier));
    for (item, carrier) in lights.chain([(Item::Camera, scene.camera.and_then(|it| it.carrier))]) {
        let Some(Carrier { object, node }) = carrier else { continue };
        if !scene.objects.get(object as usize).is_some_and(|it| it.model.has_node(node as usize)) {
            source.warn(
                loader,
                &item,
                "follows",
                format_args!("object {object} has no animated node {node} to follow"),
            );
        }
    }
    Ok(())
}

fn warn_of_idle_edits(loader: &mut Loader, source: &Source, scene: &Scene) {
    for (index, object) in scene.objects.iter().enumerate() {
        let own = || object.model.materials.iter().map(|material| material.name.as_str());
        for name in object.material_edits.keys().filter(|name| own().all(|own| own != *name)) {
            let hint =
                nearest(name, own()).map_or_else(String::new, |own| format!("; the nearest is \"{own}\""));
            let warning = format_args!("the model has no material \"{name}\"{hint}");
            source.warn(loader, &Item::Object(index), &format!("materials.{name}"), warning);
        }
    }
}

pub(super) fn load_textures(
    loader: &mut Loader,
    source: &Source,
    scene: &mut Scene,
) -> Result<(), LoadError> {
    let mut wanted = Vec::new();
    for (_, usage, map) in scene.materials.iter_mut().flat_map(texture_keys) {
        if let Some(name) = map.as_ref().and_then(|map| map.texture.path.as_ref()) {
            let (Ok(path) | Err(path)) = source.find(loader, name);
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

pub(super) fn load_profiles(
    loader: &mut Loader,
    source: &Source,
    scene: &mut Scene,
) -> Result<(), LoadError> {
    let mut by_name = HashMap::new();
    for (index, light) in scene.lights.iter_mut().enumerate() {
        let Some(profile) = &mut light.profile else { continue };
        let name = profile.name();
        if !by_name.contains_key(name) {
            let missing = |expected: PathBuf| {
                source.error(Item::Light(index), missing_file("profile", name, &expected))
            };
            let loaded = match loader.profiles.in_memory(name) {
                Some(embedded) => embedded,
                None => source.find(loader, name).map_err(missing).and_then(|it| loader.load_profile(&it))?,
            };
            by_name.insert(name.to_owned(), loaded);
        }
        *profile = by_name[name].clone();
    }
    if let Some((index, (key, why))) =
        scene.lights.iter().enumerate().find_map(|(index, it)| Some((index, idle_key(it)?)))
    {
        source.warn(loader, &Item::Light(index), key, format_args!("`{key}` does nothing here; {why}"));
    }
    Ok(())
}

/// One that was surely meant to show. The editor leaves a size behind when a light changes its type.
fn idle_key(light: &Light) -> Option<(&'static str, &'static str)> {
    let (is_directional, has_no_size) = (light.kind == LightKind::Directional, light.half_size().x == 0.0);
    match () {
        () if light.profile.is_some() && is_directional => {
            Some(("profile", "a directional light takes none"))
        }
        () if light.texture.is_some() && light.slide().is_none() => {
            Some(("texture", "only a spot projects one"))
        }
        () if light.radius > 0.0 && has_no_size => {
            Some(("radius", "a directional light has `angular_radius`"))
        }
        () if light.angular_radius.0 > 0.0 && has_no_size => {
            Some(("angular_radius", "a point or spot light has `radius`"))
        }
        () if light.size != glam::Vec2::ONE && has_no_size => Some(("size", "it is for type = \"area\"")),
        () => None,
    }
}

pub(super) fn load_slides(loader: &mut Loader, source: &Source, scene: &mut Scene) -> Result<(), LoadError> {
    let mut by_name = HashMap::new();
    for map in scene.lights.iter_mut().filter_map(|light| light.texture.as_mut()) {
        let Some(name) = &map.texture.path else { continue };
        if !by_name.contains_key(name) {
            let (Ok(path) | Err(path)) = source.find(loader, name);
            loader.load_textures([path.as_path()])?;
            let texture =
                loader.textures.get(&path, Usage::Plain).unwrap_or_else(|| stand_in(&path, Usage::Plain));
            by_name.insert(name.clone(), Arc::new(TextureMap::new(texture)));
        }
        *map = by_name[name].clone();
    }
    Ok(())
}

pub(super) fn load_environment(
    loader: &mut Loader,
    source: &Source,
    scene: &mut Scene,
) -> Result<(), LoadError> {
    if let Some(map) = scene.environment.as_mut().and_then(|it| it.map.as_mut()) {
        let missing =
            |expected: PathBuf| source.error(Item::Environment, missing_file("map", &map.path, &expected));
        let path = source.find(loader, &map.path).map_err(missing)?;
        *map = environment::load(loader, &path)?;
    }
    Ok(())
}
