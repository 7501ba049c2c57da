//! What the readers of model formats are given, and what they return.

use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;

use glam::{Affine3A, Vec3};

use crate::scene::{
    Environment, Material, Model, ModelSource, Object, Part, Scene, Shading, Tonemap, UpAxis,
};

#[derive(Clone, Copy, Default)]
pub(super) struct ModelOptions {
    pub up: UpAxis,
    /// Makes tangents even where the model's own materials have no normal map.
    pub always_tangents: bool,
}

impl ModelOptions {
    /// From the file's axes to the scene's.
    pub fn upright(self) -> Affine3A {
        match self.up {
            UpAxis::Y => Affine3A::IDENTITY,
            UpAxis::Z => Affine3A::from_mat3(glam::Mat3::from_cols(Vec3::X, Vec3::NEG_Z, Vec3::Y)),
        }
    }
}

/// All that a model file holds.
pub(super) struct ModelFile {
    pub model: Model,
    /// The model that its materials were made for.
    pub shading: Shading,
}

impl ModelFile {
    /// Materials that share a name are numbered.
    pub fn new(path: &Path, up: UpAxis, parts: Vec<Part>, mut materials: Vec<Material>) -> Self {
        let mut taken = HashSet::new();
        for (index, material) in materials.iter_mut().enumerate() {
            while !taken.insert(material.name.clone()) {
                material.name = format!("{} ({index})", material.name);
            }
        }
        let model = Model::new(ModelSource::File { path: path.into(), up }, parts, materials);
        Self { model, shading: Shading::Phong }
    }

    /// The scene that shows this model alone.
    pub fn into_scene(self) -> Scene {
        let Model { origin, ref lights, ref cameras, ref puppet, .. } = self.model;
        let (camera, lights) = (cameras.first().map(|it| it.camera), lights.to_vec());
        let playing = puppet.iter().flat_map(|it| it.played_together());
        let animations = playing.map(|it| self.model.select_animation(it)).collect();
        // Its camera and lights are measured from its origin.
        let mut object = Object { animations, ..Object::new(Arc::new(self.model)) };
        object.set_place(glam::DVec3::ZERO - origin);
        let mut scene = Scene { camera, objects: vec![object], origin, ..Scene::default() };
        scene.render.shading = self.shading;
        if lights.is_empty() {
            scene.add_default_rig();
            if self.shading == Shading::Physical {
                // Metal needs something to mirror, which then takes the place of the ambient light.
                (scene.environment, scene.ambient.intensity) = (Some(Environment::default()), 0.0);
                scene.render.tonemap = Tonemap::Neutral;
            }
        } else {
            scene.lights = lights;
            scene.render.shadows = true;
            // Nothing bounces light here, and a lamp's highlights lie far above white.
            scene.ambient.intensity = 0.08;
            scene.render.background = Vec3::splat(0.055);
            scene.render.tonemap = Tonemap::Neutral;
        }
        scene.in_true_coordinates().into_owned()
    }
}
