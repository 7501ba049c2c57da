//! What Duplicate, Delete and the handles act on.

use super::{Entry, ObjectRef};
use crate::scene::Scene;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Entry(Entry),
    Object(ObjectRef),
}

impl Selection {
    /// What is left of it in `scene`.
    pub fn within(self, scene: &Scene) -> Option<Self> {
        match self {
            Self::Entry(entry) => entry.exists_in(scene).then_some(self),
            Self::Object(ObjectRef::Piece(piece)) if piece.in_scene(scene).is_some() => Some(self),
            Self::Object(object) => (object.index() < scene.objects.len())
                .then_some(Self::Object(ObjectRef::Whole(object.index()))),
        }
    }
}
