//! MikkTSpace tangents, which are what normal maps are baked against.

use ahash::AHashMap;
use bevy_mikktspace::{Geometry, TangentSpace};
use glam::{Mat2, Vec2, Vec4};

use crate::scene::{UvSet, Vertex};

/// MikkTSpace takes time with the square of the triangles at one point. Where there are more than
/// this, as in the middle of a finely cut disc, each keeps a tangent of its own.
const MOST_AT_A_POINT: u32 = 64;

/// Gives every vertex a tangent, and splits those where its faces' tangents differ.
pub(in crate::import) fn add_tangents(vertices: &mut Vec<Vertex>, triangles: &mut [[u32; 3]], uv_set: UvSet) {
    add_turned_tangents(vertices, triangles, uv_set, Mat2::IDENTITY);
}

/// The same for a map that is read at `transform` times the coordinates: the tangents turn with it.
pub(in crate::import) fn add_turned_tangents(
    vertices: &mut Vec<Vertex>,
    triangles: &mut [[u32; 3]],
    uv_set: UvSet,
    transform: Mat2,
) {
    let transform = if transform.determinant().is_normal() { transform } else { Mat2::IDENTITY };
    let uvs: Vec<_> = vertices.iter().map(|vertex| transform * vertex.uv[uv_set as usize]).collect();
    let tangents = corner_tangents(vertices, &uvs, triangles);
    let mut is_set = vec![false; vertices.len()];
    let mut copies = AHashMap::new();
    for (index, tangent) in triangles.as_flattened_mut().iter_mut().zip(tangents.into_flattened()) {
        let vertex = Vertex { tangent, ..vertices[*index as usize] };
        if tangent == [0; 4] {
            continue;
        } else if !std::mem::replace(&mut is_set[*index as usize], true) {
            vertices[*index as usize] = vertex;
        } else if vertices[*index as usize].tangent != tangent {
            *index = *copies.entry((*index, tangent)).or_insert_with(|| {
                vertices.push(vertex);
                vertices.len() as u32 - 1
            });
        }
    }
}

/// Zero for a triangle with no area. Those are kept from MikkTSpace, which searches the mesh for each.
fn corner_tangents(vertices: &[Vertex], uvs: &[Vec2], triangles: &[[u32; 3]]) -> Vec<[[i16; 4]; 3]> {
    let point = |index: u32| (vertices[index as usize].position + 0.0).to_array().map(f32::to_bits);
    let mut crowds = AHashMap::<_, u32>::new();
    triangles.as_flattened().iter().for_each(|&index| *crowds.entry(point(index)).or_default() += 1);

    let tangents = vec![[[0; 4]; 3]; triangles.len()];
    let mut surface = Surface { vertices, triangles, faces: Vec::new(), uvs, tangents };
    for (face, triangle) in triangles.iter().enumerate() {
        let [a, b, c] = triangle.map(point);
        if a == b || b == c || c == a {
            continue;
        } else if [a, b, c].iter().all(|point| crowds[point] <= MOST_AT_A_POINT) {
            surface.faces.push(face);
        } else {
            let corners = triangle.map(|index| &vertices[index as usize]);
            surface.tangents[face] = lone_tangents(corners, triangle.map(|index| uvs[index as usize]));
        }
    }
    if !surface.faces.is_empty() {
        // It has no way to fail.
        _ = bevy_mikktspace::generate_tangents(&mut surface);
    }
    surface.tangents
}

/// The way that u grows over one triangle.
fn lone_tangents([a, b, c]: [&Vertex; 3], uvs: [Vec2; 3]) -> [[i16; 4]; 3] {
    let [to_b, to_c] = [uvs[1] - uvs[0], uvs[2] - uvs[0]];
    let sign = to_b.perp_dot(to_c).signum();
    let along_u = ((b.position - a.position) * to_c.y - (c.position - a.position) * to_b.y) * sign;
    // v runs down the picture, so a triangle that is not mirrored has a negative area in it.
    [a, b, c].map(|corner| pack_tangent(along_u.reject_from_normalized(corner.normal).extend(-sign)))
}

pub(in crate::import) fn pack_tangent(tangent: Vec4) -> [i16; 4] {
    let Some(direction) = tangent.truncate().try_normalize() else { return [0; 4] };
    let unit = direction.extend(if tangent.w < 0.0 { -1.0 } else { 1.0 });
    unit.to_array().map(|component| (component * f32::from(i16::MAX)).round() as i16)
}

struct Surface<'a> {
    vertices: &'a [Vertex],
    triangles: &'a [[u32; 3]],
    uvs: &'a [Vec2],
    /// The triangles that MikkTSpace is shown.
    faces: Vec<usize>,
    tangents: Vec<[[i16; 4]; 3]>,
}

impl Surface<'_> {
    fn vertex(&self, face: usize, corner: usize) -> &Vertex {
        &self.vertices[self.triangles[self.faces[face]][corner] as usize]
    }
}

impl Geometry for Surface<'_> {
    fn num_faces(&self) -> usize {
        self.faces.len()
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
        let uv = self.uvs[self.triangles[self.faces[face]][corner] as usize];
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, space: Option<TangentSpace>, face: usize, corner: usize) {
        if let Some(space) = space {
            self.tangents[self.faces[face]][corner] = pack_tangent(space.tangent_encoded().into());
        }
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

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
        let lone = triangles.map(|triangle| triangle.map(|i| &vertices[i as usize]));
        assert_eq!(lone.map(|corners| lone_tangents(corners, corners.map(|it| it.uv[0]))), tangents);
    }

    #[test]
    fn tangents_follow_a_map_that_is_turned_or_mirrored() {
        let vertex = |x: f32, y: f32| Vertex::new(Vec3::new(x, y, 0.0), Vec3::Z, Vec2::new(x, -y));
        // In the first the map's u is the mesh's v, which runs down.
        let quarter_turn = Mat2::from_cols(Vec2::NEG_Y, Vec2::X);
        let mirror = Mat2::from_diagonal(Vec2::new(-3.0, 1.0));
        for (transform, expected) in [(quarter_turn, [0, -32767, 0, 32767]), (mirror, [-32767, 0, 0, -32767])]
        {
            let mut vertices = vec![vertex(0.0, 0.0), vertex(1.0, 0.0), vertex(0.0, 1.0)];
            add_turned_tangents(&mut vertices, &mut [[0, 1, 2]], UvSet::First, transform);
            assert!(vertices.iter().all(|it| it.tangent == expected), "{vertices:?}");
        }
    }
}
