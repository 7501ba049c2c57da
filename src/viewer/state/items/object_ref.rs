//! A selected object.

use glam::Affine3A;

use super::names::object_name;
use super::{MaterialRef, placing};
use crate::scene::{Bounds, Piece, Scene};

/// A whole object, or the one piece of it that was met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ObjectRef {
    Whole(usize),
    Piece(Piece),
}

impl ObjectRef {
    pub fn index(self) -> usize {
        match self {
            Self::Whole(object) | Self::Piece(Piece { object, .. }) => object,
        }
    }

    /// A piece of a model of several goes by its mesh's name, or else by its material's.
    pub fn name(self, scene: &Scene) -> String {
        let Some(object) = scene.objects.get(self.index()) else { return String::new() };
        let model = &object.model;
        if let Self::Piece(piece) = self
            && let Some(part) = model.parts.get(piece.part).filter(|_| model.parts.len() > 1)
        {
            let names = [&part.mesh.name, &model.materials[part.material].name];
            return names[usize::from(part.mesh.name.is_empty())].clone();
        }
        object_name(scene, self.index())
    }

    /// `None` for a whole object with several.
    pub fn material(self, scene: &Scene) -> Option<MaterialRef> {
        let object = scene.objects.get(self.index())?;
        let own = match self {
            Self::Piece(piece) => piece.in_scene(scene)?.0.material,
            Self::Whole(_) if object.material.is_some() || object.model.materials.len() == 1 => 0,
            Self::Whole(_) => return None,
        };
        MaterialRef::drawn_with(scene, self.index(), own)
    }

    /// A box around it, and the way from there to the world.
    pub fn outline(self, scene: &Scene) -> Option<(Bounds, Affine3A)> {
        match self {
            Self::Whole(object) => match scene.objects.get(object)? {
                single if single.copy_count() == 1 => {
                    Some((placing::own_bounds(single)?, single.transform()))
                }
                grid => Some((grid.loose_bounds()?, Affine3A::IDENTITY)),
            },
            Self::Piece(piece) => piece.in_scene(scene).map(|(part, placed)| (part.bounds(), placed)),
        }
    }

    pub fn bounds(self, scene: &Scene) -> Option<Bounds> {
        self.outline(scene).map(|(bounds, placed)| bounds.transformed(placed))
    }
}
