//! What the TLAS for closest hits notes of an instance; see `rays/hit.glsl`.

use crate::render::shaders::{
    INSTANCE_FLAGS_SHIFT, INSTANCE_HIDES_BACK, INSTANCE_IS_MIRRORED, OPAQUE_SURFACES, TRANSPARENT_SURFACES,
};
use crate::scene::{BackFaces, Material};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::render) struct HitFlags {
    pub is_transparent: bool,
    pub hides_back: bool,
    pub is_mirrored: bool,
}

impl HitFlags {
    /// For an instance that is not mirrored.
    pub fn of(material: &Material) -> Self {
        let hides_back = material.back_faces == BackFaces::Hidden;
        Self { is_transparent: material.is_transparent(), hides_back, is_mirrored: false }
    }

    /// Its bit of a ray's `kinds`.
    pub fn kind(self) -> u8 {
        (if self.is_transparent { TRANSPARENT_SURFACES } else { OPAQUE_SURFACES }) as u8
    }

    /// As they lie in a leaf of our own TLAS.
    pub fn bits(self) -> u32 {
        let sides = [(self.hides_back, INSTANCE_HIDES_BACK), (self.is_mirrored, INSTANCE_IS_MIRRORED)];
        let sides: u32 = sides.into_iter().filter_map(|(is_set, bit)| is_set.then_some(bit)).sum();
        (u32::from(self.kind()) | sides) << INSTANCE_FLAGS_SHIFT
    }
}
