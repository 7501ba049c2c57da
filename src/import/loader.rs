//! What one load shares between the files that it reads.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::{Affine3A, Vec3};

use super::error::one_line;
use super::files::{Files, shown};
use super::format::Format;
use super::textures::Textures;
use super::{LoadError, Progress, built_in, gltf, obj};
use crate::scene::{Camera, Light, Material, Model, ModelSource, Object, Part, Scene, Tonemap, UpAxis};

pub(super) struct Loader<'a> {
    pub files: Files,
    pub textures: Textures,
    pub warnings: Warnings,
    pub progress: &'a Progress,
}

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
    pub camera: Option<Camera>,
    pub lights: Vec<Light>,
}

impl<'a> Loader<'a> {
    pub fn new(progress: &'a Progress) -> Self {
        Self {
            files: Files::default(),
            textures: Textures::default(),
            warnings: Warnings::default(),
            progress,
        }
    }

    pub fn model_file(&mut self, path: &Path, options: ModelOptions) -> Result<ModelFile, LoadError> {
        match Format::of(path)? {
            Format::Obj => obj::load(self, path, options),
            Format::Gltf => gltf::load(self, path, options),
            Format::Scene => Err(LoadError::in_file(path, "is a scene file, not a model")),
        }
    }

    /// The warnings, and the files on disk that were read or looked for.
    pub fn finish(self) -> (Vec<String>, Vec<PathBuf>) {
        let on_disk = self.files.touched().filter(|path| built_in::asset_name(path).is_none());
        (self.warnings.into_lines(), on_disk.map(PathBuf::from).collect())
    }
}

impl ModelFile {
    /// With no camera and no lights. Materials that share a name are numbered.
    pub fn new(path: &Path, up: UpAxis, parts: Vec<Part>, mut materials: Vec<Material>) -> Self {
        let mut taken = HashSet::new();
        for (index, material) in materials.iter_mut().enumerate() {
            while !taken.insert(material.name.clone()) {
                material.name = format!("{} ({index})", material.name);
            }
        }
        let model = Model { source: ModelSource::File { path: path.into(), up }, parts, materials };
        Self { model, camera: None, lights: Vec::new() }
    }

    /// The scene that shows this model alone.
    pub fn into_scene(self) -> Scene {
        let objects = vec![Object::new(Arc::new(self.model))];
        let mut scene = Scene { camera: self.camera, objects, ..Scene::default() };
        if self.lights.is_empty() {
            scene.add_default_rig();
        } else {
            scene.lights = self.lights;
            scene.render.shadows = true;
            // Nothing bounces light here, and a lamp's highlights lie far above white.
            scene.ambient.intensity = 0.08;
            scene.render.background = Vec3::splat(0.055);
            scene.render.tonemap = Tonemap::Neutral;
        }
        scene
    }
}

/// In the order that they came, each once.
#[derive(Default)]
pub(super) struct Warnings {
    lines: Vec<String>,
    seen: HashSet<String>,
}

impl Warnings {
    const MOST: usize = 100;

    pub fn add(&mut self, warning: impl Display) {
        let line = one_line(&warning.to_string());
        if self.seen.insert(line.clone()) && self.lines.len() < Self::MOST {
            self.lines.push(line);
        }
    }

    pub fn in_file(&mut self, path: &Path, warning: impl Display) {
        self.add(format_args!("{}: {warning}", shown(path)));
    }

    pub fn at_line(&mut self, path: &Path, line: usize, warning: impl Display) {
        self.add(format_args!("{}:{line}: {warning}", shown(path)));
    }

    fn into_lines(mut self) -> Vec<String> {
        if self.seen.len() > Self::MOST {
            self.lines.push(format!("and {} more warnings", self.seen.len() - Self::MOST));
        }
        self.lines
    }
}
