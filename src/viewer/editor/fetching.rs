//! Edits that have to wait for a model, a picture or a profile, which is read off the window's thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use glam::Vec3;

use super::loading::{Edit, Fetch};
use super::{Editor, Tab};
use crate::import::{Asset, AssetName, Assets, TextureSlot};
use crate::scene::{ModelSource, Object, Scene, UpAxis};
use crate::viewer::state::{Entry, MaterialRef, aspects, placing};

impl Editor {
    pub fn fetches(&self) -> &[Fetch] {
        &self.files.fetches
    }

    /// The first.
    pub fn cancel_fetch(&mut self) {
        self.files.fetches.remove(0);
    }

    pub(super) fn light_with(&mut self, picture: PathBuf) {
        self.files.fetch(AssetName::environment(&picture), Edit::Environment);
    }

    pub(super) fn add_model(&mut self, path: PathBuf) {
        self.files.fetch(AssetName::model(&path, UpAxis::Y), Edit::Add);
    }

    pub(super) fn texture_with(&mut self, picture: PathBuf, material: MaterialRef, slot: TextureSlot) {
        let Some(name) = material.get(self.document.scene()).map(|it| it.name) else { return };
        self.files.fetch(AssetName::texture(&picture, slot), Edit::Texture { material, name, slot });
    }

    /// Gives listed light number `light` a profile or a slide.
    pub(super) fn fit_with(&mut self, file: AssetName, light: usize) {
        let scene = self.document.scene();
        let Some(position) = scene.lights.get(light).map(|it| it.position) else { return };
        self.files.fetch(file, Edit::Fitting { light, name: Entry::Light(light).name(scene), position });
    }

    pub(super) fn set_up_axis(&mut self, up: UpAxis) {
        let Some(object) = self.document.object().map(|it| it.index()) else { return };
        let source = self.document.scene().objects[object].model.source.clone();
        if let ModelSource::File { path, .. } = &source {
            self.files.fetch(AssetName::model(path, up), Edit::Upright { object, source });
        }
    }

    /// A model is read with only the tangents that its materials need. Given a normal map, it is read again, as
    /// it will be when the saved scene is opened.
    pub(super) fn provide_tangents(&mut self) {
        let scene = self.document.scene();
        let has_normal_map = |object: &&Object| {
            object.material.as_ref().and_then(|it| scene.material(it)?.normal_map()).is_some()
        };
        let lacks_tangents = |object: &&Object| {
            object
                .model
                .parts
                .iter()
                .any(|part| part.mesh.vertices.iter().all(|vertex| vertex.tangent == [0; 4]))
        };
        for object in scene.objects.iter().filter(has_normal_map) {
            if let Some(name) = AssetName::of_model(&object.model)
                && self.files.with_tangents.insert(name.clone())
                && lacks_tangents(&object)
            {
                self.files.fetch(name, Edit::Tangents);
            }
        }
    }

    /// Returns whether any has just been read. They take effect in order, each as one step to undo.
    pub(super) fn take_fetched(&mut self) -> bool {
        let mut has_any = false;
        while let Some((mut assets, failure)) =
            self.fetches().first().and_then(|it| it.job.result(Duration::ZERO))
        {
            let fetch = self.files.fetches.remove(0);
            has_any = true;
            if let Some(error) = failure {
                self.fail(error.to_string());
                continue;
            }
            self.document.end_gesture();
            // Every use of a file shares one reading of it.
            self.document.adopt(&assets);
            if fetch.edit != Edit::Tangents {
                self.files.with_tangents.remove(&fetch.name);
                self.apply(&fetch, &assets);
            }
            self.document.end_gesture();
            for warning in std::mem::take(&mut assets.warnings) {
                if !self.notices.warnings.contains(&warning) {
                    self.warn(warning);
                }
            }
            self.files.added.extend(assets.files);
            self.watch(&[]);
            self.settle();
        }
        has_any
    }

    /// The scene may have changed meanwhile.
    fn apply(&mut self, fetch: &Fetch, assets: &Assets) {
        let scene = self.document.scene();
        match (&fetch.edit, assets.get(&fetch.name).cloned()) {
            (Edit::Environment, Some(Asset::Environment(map))) => {
                self.edit(|scene| scene.environment.get_or_insert_default().map = Some(map));
                self.notices.remark("The scene is lit by the new environment");
            }
            (Edit::Add, Some(Asset::Model(model))) => self.add_object(Object::new(model)),
            (Edit::Upright { object, source }, Some(Asset::Model(model)))
                if scene.objects.get(*object).is_some_and(|it| it.model.source == *source) =>
            {
                let mut upright = scene.objects[*object].clone();
                let foot = placing::foot(&upright).unwrap_or(Vec3::ZERO);
                upright.model = model;
                placing::stand_on(&mut upright, foot);
                let (bounds, is_alone) = (upright.loose_bounds(), scene.objects.len() == 1);
                if self.edit(|scene| scene.objects[*object] = upright).is_some() && is_alone {
                    bounds.into_iter().for_each(|it| self.navigator.frame(it, self.options.aspect()));
                }
            }
            (Edit::Texture { material, name, slot }, Some(Asset::Texture(texture)))
                if material.get(scene).is_some_and(|it| it.name == *name) =>
            {
                let textured = self.edit(|scene| material.set_texture(scene, *slot, Some(texture)));
                self.layout.material = textured.or(self.layout.material);
                if self.layout.tab != Tab::Materials {
                    self.layout.tab = Tab::Objects;
                }
            }
            (Edit::Fitting { light, name, position }, Some(asset))
                if scene.lights.get(*light).is_some_and(|it| it.position == *position)
                    && Entry::Light(*light).name(scene) == *name =>
            {
                self.select(Some(Entry::Light(*light)));
                self.edit(|Scene { lights, render, .. }| match asset {
                    Asset::Profile(it) => {
                        aspects::change_profile(&mut lights[*light], Some(it), render.shading)
                    }
                    Asset::Texture(it) => lights[*light].texture = Some(Arc::new(it.into())),
                    Asset::Model(_) | Asset::Environment(_) => {}
                });
            }
            _ => self.notices.remark("What the file was read for is gone"),
        }
    }
}
