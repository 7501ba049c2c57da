//! What files leave out of a mesh: triangles, normals and tangents.

mod normals;
mod polygon;
mod tangents;

use glam::{Vec3, Vec4};
pub(super) use normals::{Polygons, Smoothing};
pub(super) use polygon::{Triangulator, polygon_normal};
pub(super) use tangents::{add_tangents, add_turned_tangents, pack_tangent};

use crate::scene::limits;

/// False for NaN too.
pub(super) fn is_usable_position(position: Vec3) -> bool {
    position.abs().cmple(Vec3::splat(limits::MAGNITUDE)).all()
}

pub(super) fn pack_color(color: Vec4) -> [u16; 4] {
    color.to_array().map(|channel| (channel * f32::from(u16::MAX)).round() as u16)
}
