//! Copies in rows, columns and layers.

use glam::{UVec3, Vec3};

/// Copies of an object or a light, at `position + (i, j, k) · step`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    /// How many along each axis.
    pub count: UVec3,
    /// How far apart along each axis.
    pub step: Vec3,
}

impl Grid {
    pub(crate) const SINGLE: Self = Self { count: UVec3::ONE, step: Vec3::ZERO };

    pub(crate) fn copy_count(self) -> u64 {
        self.count.to_array().map(u64::from).into_iter().fold(1, u64::saturating_mul)
    }

    pub(crate) fn offsets(self) -> impl Iterator<Item = Vec3> {
        (0..self.copy_count() as u32).map(move |copy| self.offset(copy))
    }

    pub(crate) fn offset(self, copy: u32) -> Vec3 {
        let Self { count, step } = self;
        UVec3::new(copy % count.x, copy / count.x % count.y, copy / count.x / count.y).as_vec3() * step
    }
}
