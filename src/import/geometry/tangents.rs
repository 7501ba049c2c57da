//! MikkTSpace tangents, which are what normal maps are baked against.

use ahash::AHashMap;
use bevy_mikktspace::{Geometry, TangentSpace};
use glam::Vec4;

use crate::scene::{UvSet, Vertex};

/// Gives every vertex a tangent, and splits those where its faces' tangents differ.
pub(in crate::import) fn add_tangents(vertices: &mut Vec<Vertex>, triangles: &mut [[u32; 3]], uv_set: UvSet) {
    let mut surface = Surface { vertices, triangles, uv_set, tangents: vec![[0; 4]; triangles.len() * 3] };
    if bevy_mikktspace::generate_tangents(&mut surface).is_err() {
        return;
    }
    let tangents = surface.tangents;
    let mut is_set = vec![false; vertices.len()];
    let mut copies = AHashMap::new();
    for (index, tangent) in triangles.as_flattened_mut().iter_mut().zip(tangents) {
        let vertex = Vertex { tangent, ..vertices[*index as usize] };
        if !std::mem::replace(&mut is_set[*index as usize], true) {
            vertices[*index as usize] = vertex;
        } else if vertices[*index as usize].tangent != tangent {
            *index = *copies.entry((*index, tangent)).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            });
        }
    }
}

pub(in crate::import) fn pack_tangent(tangent: Vec4) -> [i16; 4] {
    let Some(direction) = tangent.truncate().try_normalize() else { return [0; 4] };
    let unit = direction.extend(if tangent.w < 0.0 { -1.0 } else { 1.0 });
    unit.to_array().map(|component| (component * f32::from(i16::MAX)).round() as i16)
}

struct Surface<'a> {
    vertices: &'a [Vertex],
    triangles: &'a [[u32; 3]],
    uv_set: UvSet,
    tangents: Vec<[i16; 4]>,
}

impl Surface<'_> {
    fn vertex(&self, face: usize, corner: usize) -> &Vertex {
        &self.vertices[self.triangles[face][corner] as usize]
    }
}

impl Geometry for Surface<'_> {
    fn num_faces(&self) -> usize {
        self.triangles.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).position.into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.vertex(face, corner).normal.into()
    }

    /// MikkTSpace has its origin at the bottom left.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.vertex(face, corner).uv[self.uv_set as usize];
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        if let Some(space) = space {
            self.tangents[face * 3 + corner] = pack_tangent(space.tangent_encoded().into());
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::{Vec2, Vec3};

    use super::*;

    #[test]
    fn the_bitangent_points_to_the_top_of_the_picture_on_both_sides_of_a_mirror_seam() {
        let vertex = |x: f32, y: f32| Vertex::new(Vec3::new(x, y, 0.0), Vec3::Z, Vec2::new(x.abs(), 1.0 - y));
        let mut vertices = vec![vertex(0.0, 0.0), vertex(0.0, 1.0), vertex(1.0, 0.0), vertex(-1.0, 0.0)];
        let mut triangles = [[0, 2, 1], [0, 1, 3]];
        add_tangents(&mut vertices, &mut triangles, UvSet::First);
        let tangents = triangles.map(|triangle| triangle.map(|i| vertices[i as usize].tangent));
        assert_eq!(tangents, [[[32767, 0, 0, 32767]; 3], [[-32767, 0, 0, -32767]; 3]]);
        assert_eq!(vertices.len(), 6);
    }
}
