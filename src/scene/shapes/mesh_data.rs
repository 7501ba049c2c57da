//! A mesh as a program gives it.

use glam::{Vec2, Vec3, Vec4};

use crate::scene::{InvalidData, is_usable_position, limits};

/// Triangles for [`Model::from_mesh`](crate::Model::from_mesh). Each optional list is empty, or as long as
/// `positions`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MeshData {
    /// Where each vertex is.
    pub positions: Vec<Vec3>,
    /// Indices into `positions`. Front faces wind anticlockwise.
    pub triangles: Vec<[u32; 3]>,
    /// Optional, and of any length but zero. Without them, faces that share a vertex and meet at under 50°
    /// are smoothed.
    pub normals: Vec<Vec3>,
    /// Optional texture coordinates, from (0, 0) at the top left of a texture to (1, 1). It repeats beyond.
    pub uvs: Vec<Vec2>,
    /// Optional red, green, blue and alpha from 0 to 1. They multiply the material as its texture does, and
    /// are never decoded from sRGB.
    pub colors: Vec<Vec4>,
}

impl MeshData {
    /// With none of the optional lists.
    pub fn new(positions: Vec<Vec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self { positions, triangles, ..Self::default() }
    }

    pub(crate) fn check(&self) -> Result<(), InvalidData> {
        let (vertices, triangles, most) =
            (self.positions.len(), self.triangles.len(), limits::MODEL_TRIANGLES);
        if !(1..=most).contains(&(triangles as u64)) {
            return Err(InvalidData(format!("a mesh has from 1 to {most} triangles, not {triangles}")));
        }
        let lengths =
            [("normals", self.normals.len()), ("uvs", self.uvs.len()), ("colors", self.colors.len())];
        if let Some((list, length)) = lengths.iter().find(|(_, length)| ![0, vertices].contains(length)) {
            return Err(InvalidData(format!("`{list}` has {length} entries for {vertices} positions")));
        }
        let size = format!("be finite and no larger than {:e}", limits::MAGNITUDE);
        let has_vertices = |corners: [u32; 3]| corners.iter().all(|&index| (index as usize) < vertices);
        each(
            "triangles",
            &self.triangles,
            has_vertices,
            &format!("be below {vertices}, the number of positions"),
        )?;
        each("positions", &self.positions, is_usable_position, &size)?;
        each(
            "normals",
            &self.normals,
            |normal| normal.is_finite() && normal != Vec3::ZERO,
            "be finite and not zero",
        )?;
        each("uvs", &self.uvs, |uv| is_usable_position(uv.extend(0.0)), &size)?;
        let is_color = |color: Vec4| color.cmpge(Vec4::ZERO).all() && color.cmple(Vec4::ONE).all();
        each("colors", &self.colors, is_color, "be from 0 to 1")
    }
}

fn each<T: Copy + std::fmt::Debug>(
    list: &str,
    values: &[T],
    holds: impl Fn(T) -> bool,
    rule: &str,
) -> Result<(), InvalidData> {
    match values.iter().position(|&value| !holds(value)) {
        Some(index) => Err(InvalidData(format!("`{list}[{index}]` must {rule}, but is {:?}", values[index]))),
        None => Ok(()),
    }
}
