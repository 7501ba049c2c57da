//! Materials and their textures.

pub(super) mod finish;
pub(super) mod layers;
pub(super) mod map_slots;
pub(super) mod material;
pub(super) mod texture;
