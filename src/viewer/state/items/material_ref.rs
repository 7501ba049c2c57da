//! The materials that can be edited: the scene's, and those that objects bring.

use std::sync::Arc;

use super::names::object_name;
use crate::import::TextureSlot;
use crate::scene::{AlphaMode, Material, MaterialEdit, Scene, Shading, Texture, TextureMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MaterialRef {
    Named(usize),
    /// One of the materials of an object's model.
    Own {
        object: usize,
        material: usize,
    },
}

impl MaterialRef {
    pub fn all(scene: &Scene) -> Vec<Self> {
        let with_own = scene.objects.iter().enumerate().filter(|(_, object)| object.material.is_none());
        let own = with_own.flat_map(|(object, each)| {
            (0..each.model.materials.len()).map(move |material| Self::Own { object, material })
        });
        (0..scene.materials.len()).map(Self::Named).chain(own).collect()
    }

    /// What an object is drawn with where its model has its own material number `material`.
    pub fn drawn_with(scene: &Scene, object: usize, material: usize) -> Option<Self> {
        match &scene.objects.get(object)?.material {
            Some(name) => scene.materials.iter().position(|each| each.name == *name).map(Self::Named),
            None => Some(Self::Own { object, material }),
        }
    }

    pub fn get(self, scene: &Scene) -> Option<Material> {
        match self {
            Self::Named(index) => scene.materials.get(index).cloned(),
            Self::Own { object, material } => {
                let object =
                    scene.objects.get(object).filter(|each| material < each.model.materials.len())?;
                Some(scene.material_of(object, material))
            }
        }
    }

    /// Whose it is, if not the scene's.
    pub fn owner(self, scene: &Scene) -> Option<String> {
        let Self::Own { object, .. } = self else { return None };
        Some(object_name(scene, object))
    }

    /// Takes the numbers of `edited`. Of a model's material only those that differ from the model's are kept.
    pub fn set(self, scene: &mut Scene, edited: Material) {
        match self {
            Self::Named(index) => scene.materials[index] = edited,
            Self::Own { object, material } => {
                let object = &mut scene.objects[object];
                let own = &object.model.materials[material];
                let edit = difference(own, &edited);
                if edit == MaterialEdit::default() {
                    object.material_edits.remove(&own.name);
                } else {
                    object.material_edits.insert(own.name.clone(), edit);
                }
            }
        }
    }

    /// Adds a material to the scene, with the values of `like`. A model's textures stay with the model.
    pub fn add(scene: &mut Scene, like: Option<Self>) -> Self {
        let mut material = like.and_then(|it| it.get(scene)).unwrap_or_else(|| Material::new(""));
        if !matches!(like, Some(Self::Named(_))) {
            TextureSlot::all().for_each(|slot| *slot.of(&mut material) = None);
            // A scene file has one value for both shading models.
            let (color, opacity) = (material.finish.base_color.take(), material.finish.opacity.take());
            if scene.render.shading == Shading::Physical {
                material.diffuse = color.unwrap_or(material.diffuse);
                material.opacity = opacity.unwrap_or(material.opacity);
            }
        }
        let mut names = (1..).map(|number| format!("material-{number}"));
        material.name = names.find(|name| scene.material(name).is_none()).unwrap_or_default();
        scene.materials.push(material);
        Self::Named(scene.materials.len() - 1)
    }

    /// Draws all of `object` with it, if it is one of the scene's.
    pub fn give_to(self, scene: &mut Scene, object: usize) {
        let Self::Named(index) = self else { return };
        scene.objects[object].material = Some(scene.materials[index].name.clone());
    }

    /// The objects that name it follow. With no name it is removed, and they get their models' own back.
    pub fn rename(self, scene: &mut Scene, name: Option<String>) {
        let Self::Named(index) = self else { return };
        let old = match name.clone() {
            Some(name) => std::mem::replace(&mut scene.materials[index].name, name),
            None => scene.materials.remove(index).name,
        };
        let users = scene.objects.iter_mut().filter(|object| object.material.as_ref() == Some(&old));
        users.for_each(|object| object.material.clone_from(&name));
    }

    /// A scene file cannot give a model's own material a texture. But where that is the model's only one and has
    /// none, a material of the scene can take its place and nothing is lost.
    pub fn takes_textures(self, scene: &Scene) -> bool {
        let Self::Own { object, .. } = self else { return true };
        let is_plain = |material: &Material| material.maps().iter().all(|(_, map)| map.is_none());
        scene
            .objects
            .get(object)
            .is_some_and(|it| matches!(&it.model.materials[..], [only] if is_plain(only)))
    }

    /// Returns the material that has the texture; see [`Self::takes_textures`].
    pub fn set_texture(self, scene: &mut Scene, slot: TextureSlot, texture: Option<Arc<Texture>>) -> Self {
        let index = match self {
            Self::Named(index) => index,
            Self::Own { object, .. } => {
                let added = Self::add(scene, Some(self));
                added.give_to(scene, object);
                return added.set_texture(scene, slot, texture);
            }
        };
        let material = &mut scene.materials[index];
        material.alpha_mode = match material.alpha_mode {
            AlphaMode::Ignored if slot == TextureSlot::OPACITY && texture.is_some() => AlphaMode::Blend,
            AlphaMode::Blend if slot == TextureSlot::OPACITY && texture.is_none() => AlphaMode::Ignored,
            mode => mode,
        };
        *slot.of(material) = texture.map(TextureMap::new);
        self
    }
}

fn difference(from: &Material, to: &Material) -> MaterialEdit {
    fn changed<T: PartialEq>(from: T, to: T) -> Option<T> {
        (from != to).then_some(to)
    }
    MaterialEdit {
        ambient: changed(from.ambient, to.ambient),
        diffuse: changed((from.diffuse, from.finish.base_color), (to.diffuse, to.finish.base_color))
            .map(|it| it.0),
        specular: changed(from.specular, to.specular),
        emissive: changed(from.emissive, to.emissive),
        reflectance: changed(from.reflectance, to.reflectance),
        shininess: changed(from.shininess, to.shininess),
        opacity: changed((from.opacity, from.finish.opacity), (to.opacity, to.finish.opacity)).map(|it| it.0),
        casts_shadows: changed(from.casts_shadows, to.casts_shadows),
        metallic: changed(from.metallic, to.metallic),
        roughness: changed(from.roughness, to.roughness).flatten(),
        ior: changed(from.finish.ior, to.finish.ior),
        specular_strength: changed(from.finish.specular_strength, to.finish.specular_strength),
        specular_color: changed(from.finish.specular_color, to.finish.specular_color),
        clearcoat: changed(from.finish.clearcoat, to.finish.clearcoat),
        clearcoat_roughness: changed(from.finish.clearcoat_roughness, to.finish.clearcoat_roughness),
        sheen: changed(from.finish.sheen, to.finish.sheen),
        sheen_roughness: changed(from.finish.sheen_roughness, to.finish.sheen_roughness),
        transmission: changed(from.finish.transmission, to.finish.transmission),
        occlusion_strength: changed(from.finish.occlusion_strength, to.finish.occlusion_strength),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Model, Object};

    #[test]
    fn only_changed_numbers_of_a_models_material_are_kept() {
        let mut scene = Scene { objects: vec![Object::new(Model::cube())], ..Scene::default() };
        let [own] = MaterialRef::all(&scene)[..] else { panic!("a cube has one material") };
        let original = own.get(&scene).unwrap();
        own.set(&mut scene, Material { shininess: 5.0, ..original.clone() });
        let edits: Vec<_> = scene.objects[0].material_edits.values().copied().collect();
        assert_eq!(edits, [MaterialEdit { shininess: Some(5.0), ..MaterialEdit::default() }]);
        own.set(&mut scene, original);
        assert!(scene.objects[0].material_edits.is_empty());
    }

    #[test]
    fn objects_follow_a_material_that_is_renamed_or_removed() {
        let mut scene = Scene { objects: vec![Object::new(Model::cube()); 2], ..Scene::default() };
        let added = [0, 1].map(|_| MaterialRef::add(&mut scene, None));
        (0..2).for_each(|object| added[object].give_to(&mut scene, object));
        added[1].rename(&mut scene, Some("brass".into()));
        added[0].rename(&mut scene, None);
        assert_eq!([0, 1].map(|object| scene.objects[object].material.as_deref()), [None, Some("brass")]);
        assert_eq!((scene.validate(), scene.materials.len()), (Ok(()), 1));
    }
}
