//! From a file's numbers to a vertex's.

use glam::{Vec2, Vec3, Vec4};

use crate::scene::{Vertex, linear_from_srgb};

pub(in crate::import) fn pack_color(color: Vec4) -> [u16; 4] {
    color.to_array().map(|channel| (channel * f32::from(u16::MAX)).round() as u16)
}

/// Scanners, CAD programs and Blender write sRGB. NaN marks a vertex with no colour.
pub(in crate::import) fn pack_srgb(rgb: Vec3) -> [u16; 4] {
    if rgb.is_nan() { Vertex::WHITE } else { pack_color(rgb.map(linear_from_srgb).extend(1.0)) }
}

/// OBJ and PLY have their origin at the bottom left.
pub(in crate::import) fn flipped_uv([u, v]: [f32; 2]) -> Vec2 {
    Vec2::new(u, 1.0 - v).map(|value| if value.is_finite() { value } else { 0.0 })
}
