//! From polygons to triangles over as few vertices as will do.

use ahash::AHashMap;
use glam::Vec3;

use super::polygon::Triangulator;
use super::surface::Surface;
use crate::scene::{Vertex, is_usable_position};

pub(super) struct Builder<'a> {
    surface: &'a Surface,
    vertices: Vec<Vertex>,
    triangles: Vec<[u32; 3]>,
    /// Most points have one vertex, which this finds with no hashing. Entries of earlier meshes stay.
    first_at_point: Vec<u32>,
    others: AHashMap<[u32; size_of::<Vertex>() / 4], u32>,
    triangulator: Triangulator,
    positions: Vec<Vec3>,
    indices: Vec<u32>,
    pub unusable_faces: usize,
}

impl<'a> Builder<'a> {
    pub fn new(surface: &'a Surface) -> Self {
        Self {
            surface,
            vertices: Vec::new(),
            triangles: Vec::new(),
            first_at_point: vec![u32::MAX; surface.corners.point_count()],
            others: AHashMap::new(),
            triangulator: Triangulator::default(),
            positions: Vec::new(),
            indices: Vec::new(),
            unusable_faces: 0,
        }
    }

    pub fn add_face(&mut self, face: usize) {
        let (surface, corners) = (self.surface, &self.surface.corners);
        self.positions.clear();
        self.positions.extend(corners.of_face(face).map(|corner| corners.position(corner)));
        if !self.positions.iter().copied().all(is_usable_position) {
            self.unusable_faces += 1;
            return;
        }
        // Where the winding and the file's normals disagree about the front, the normals are right.
        let normal = surface.face_normals[face];
        let given: Vec3 = corners.of_face(face).filter_map(|corner| corners.given_normal(corner)).sum();
        let is_reversed = given.dot(normal) < 0.0;
        self.indices.clear();
        for corner in corners.of_face(face) {
            let vertex = surface.vertex(corner, if is_reversed { -1.0 } else { 1.0 });
            let index = self.index_of(vertex, corners.point(corner));
            self.indices.push(index);
        }
        for triangle in self.triangulator.triangulate(&self.positions, normal) {
            let [a, b, c] = triangle.map(|corner| self.indices[corner as usize]);
            self.triangles.push(if is_reversed { [a, c, b] } else { [a, b, c] });
        }
    }

    fn index_of(&mut self, vertex: Vertex, point: usize) -> u32 {
        let (first, next) = (&mut self.first_at_point[point], self.vertices.len() as u32);
        let index = match self.vertices.get(*first as usize) {
            Some(known) if *known == vertex => *first,
            Some(known) if known.position == vertex.position => {
                *self.others.entry(bytemuck::cast(vertex)).or_insert(next)
            }
            _ => {
                *first = next;
                next
            }
        };
        if index == next {
            self.vertices.push(vertex);
        }
        index
    }

    /// The mesh so far. The next face starts another.
    pub fn finish(&mut self) -> (Vec<Vertex>, Vec<[u32; 3]>) {
        self.others = AHashMap::new();
        self.vertices.shrink_to_fit();
        self.triangles.shrink_to_fit();
        (std::mem::take(&mut self.vertices), std::mem::take(&mut self.triangles))
    }
}
