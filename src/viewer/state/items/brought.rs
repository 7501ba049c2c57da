//! The animations, lights and cameras that models bring.

use glam::{Mat3, Vec3};

use crate::scene::{Camera, Light, Object, Scene, Seconds, Selector};

/// Plays animation number `index` of its model: alone, or else as well or no longer.
pub fn play(object: &mut Object, index: usize, alone: bool) {
    let mut playing = if alone { Vec::new() } else { object.playing() };
    match playing.iter().position(|each| *each == index) {
        Some(place) => drop(playing.remove(place)),
        None => playing.push(index),
    }
    object.animations = playing.into_iter().map(|each| object.model.select_animation(each)).collect();
}

/// The object whose model has light number `index` of [`Scene::at`]. `None` for a listed light.
pub fn owner_of_light(scene: &Scene, index: usize) -> Option<usize> {
    let mut beyond = index.checked_sub(scene.lights.len())? as u64;
    scene.objects.iter().position(|object| {
        let count = if object.scale.cmpeq(Vec3::ZERO).any() { 0 } else { object.own_light_count() };
        beyond.checked_sub(count).map(|rest| beyond = rest).is_none()
    })
}

/// Whether the list has copies of its model's lights, as it does for a model that was opened alone.
pub fn lights_are_listed(scene: &Scene, object: &Object) -> bool {
    let is_copy =
        |own: &Light, listed: &Light| own == listed || (own.name.is_some() && own.name == listed.name);
    object.model.lights.iter().take(8).any(|own| scene.lights.iter().any(|listed| is_copy(own, listed)))
}

/// How far the node that `light` rides on has turned it at `time`.
pub fn turn_of(light: &Light, scene: &Scene, time: Seconds) -> Mat3 {
    let lights = Vec3::AXES.map(|direction| Light { direction, ..light.clone() }).into();
    let axes = Scene { lights, objects: scene.objects.clone(), ..Scene::default() };
    let turned = &axes.at(time).lights;
    Mat3::from_cols(turned[0].direction, turned[1].direction, turned[2].direction)
}

/// Those of all models, each once.
pub fn cameras(scene: &Scene) -> Vec<Selector> {
    let mut all = Vec::new();
    for names in scene.objects.iter().map(|object| object.model.camera_names()) {
        for camera in (0..names.len()).map(|index| Selector::of(index, names.clone())) {
            if !all.contains(&camera) {
                all.push(camera);
            }
        }
    }
    all
}

/// The model's camera that the scene is seen through.
pub fn camera_in_use(scene: &Scene) -> Option<Selector> {
    scene.objects.iter().find_map(|object| match scene.camera {
        None => object.camera.clone(),
        // A model that was opened alone has a copy of its first.
        Some(own) => {
            let first = object.model.cameras.first().filter(|first| first.camera == own);
            first.map(|_| Selector::of(0, object.model.camera_names()))
        }
    })
}

/// In place of any model's.
pub fn give_camera(scene: &mut Scene, camera: Camera) {
    scene.objects.iter_mut().for_each(|object| object.camera = None);
    scene.camera = Some(camera);
}
