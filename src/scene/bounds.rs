//! Axis-aligned boxes.

use glam::{Affine3A, BVec3, Vec3, Vec4};

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The corner with the smallest coordinates.
    pub min: Vec3,
    /// The corner with the largest coordinates.
    pub max: Vec3,
}

impl Bounds {
    /// Stands in for the bounds of a scene with nothing in it.
    pub(crate) const UNIT: Self = Self { min: Vec3::splat(-0.5), max: Vec3::splat(0.5) };

    pub(crate) fn around(points: impl IntoIterator<Item = Vec3>) -> Option<Self> {
        points.into_iter().map(|point| Self { min: point, max: point }).reduce(Self::union)
    }

    pub(super) fn rounded([min, max]: [glam::DVec3; 2]) -> Self {
        Self { min: min.as_vec3(), max: max.as_vec3() }
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    pub(crate) fn center(self) -> Vec3 {
        (self.min + self.max) / 2.0
    }

    pub(crate) fn size(self) -> Vec3 {
        self.max - self.min
    }

    /// Of the sphere around the box.
    pub(crate) fn radius(self) -> f32 {
        self.size().length() / 2.0
    }

    /// How far it reaches from its centre along the unit vector `direction`.
    pub(crate) fn reach_along(self, direction: Vec3) -> f32 {
        self.size().dot(direction.abs()) / 2.0
    }

    pub(crate) fn corners(self) -> [Vec3; 8] {
        std::array::from_fn(|i| {
            Vec3::select(BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min)
        })
    }

    /// The box around this one once it is moved by `transform`.
    pub(crate) fn transformed(self, transform: Affine3A) -> Self {
        let center = transform.transform_point3(self.center());
        let half = transform.matrix3.abs() * (self.size() / 2.0);
        Self { min: center - half, max: center + half }
    }

    /// False only if the box lies wholly outside one of [`super::Eye::planes`].
    pub(crate) fn touches(self, planes: &[Vec4]) -> bool {
        let (center, half) = (self.center().extend(1.0), self.size() * 0.501);
        planes
            .iter()
            .all(|plane| plane.dot(center) + plane.truncate().abs().dot(half) >= -1e-5 * plane.w.abs())
    }

    /// Zero inside the box.
    pub(crate) fn distance_to(self, point: Vec3) -> f32 {
        point.distance(point.max(self.min).min(self.max))
    }
}
