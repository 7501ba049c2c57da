//! tobj's batches joined into one surface, with a normal at every corner.

use std::ops::Range;

use ahash::AHashMap;
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::clean::Faces;
use crate::import::geometry::{Polygons, pack_color, polygon_normal};
use crate::scene::{Vertex, linear_from_srgb};

/// In place of an index, for a corner that lacks the attribute.
const ABSENT: u32 = u32::MAX;

/// Values, and for each corner an index into them. Both are empty if no corner has one.
#[derive(Default)]
struct Attribute<T> {
    values: Vec<T>,
    indices: Vec<u32>,
}

impl<T: Copy> Attribute<T> {
    /// Adds a batch that starts at corner `first`.
    fn append(&mut self, first: usize, values: impl Iterator<Item = T>, indices: &[u32]) {
        if !indices.is_empty() {
            let offset = self.values.len() as u32;
            self.values.extend(values);
            self.indices.resize(first, ABSENT);
            self.indices.extend(indices.iter().map(|index| index + offset));
        }
    }

    /// tobj gives a corner that lacks the attribute that of the corner before it.
    fn forget(&mut self, corners: Range<usize>) {
        self.indices.get_mut(corners).unwrap_or_default().fill(ABSENT);
    }

    fn at(&self, corner: usize) -> Option<T> {
        self.values.get(*self.indices.get(corner)? as usize).copied()
    }
}

#[derive(Default)]
pub(super) struct Surface {
    /// No two of its values are the same, so faces that meet share an index.
    points: Attribute<Vec3>,
    uvs: Attribute<Vec2>,
    colors: Attribute<[u16; 4]>,
    /// Zero where the file's is of no use.
    normals: Attribute<Vec3>,
    /// For each corner; empty if the file gives every normal.
    made_normals: Vec<Vec3>,
    starts: Vec<u32>,
    pub face_normals: Vec<Vec3>,
}

impl Surface {
    pub fn new(batches: Vec<tobj::Model>, faces: &Faces) -> Self {
        let mut surface = Self::joined(batches);
        for (face, &[has_uvs, has_normals]) in faces.has.iter().enumerate() {
            if !has_uvs {
                surface.uvs.forget(surface.corners(face));
            }
            if !has_normals {
                surface.normals.forget(surface.corners(face));
            }
        }
        let face_normal = |face| polygon_normal(surface.corners(face).map(|corner| surface.position(corner)));
        surface.face_normals = (0..faces.has.len()).into_par_iter().map(face_normal).collect();
        if (0..surface.points.indices.len()).any(|corner| surface.given_normal(corner).is_none()) {
            let polygons = Polygons {
                points: &surface.points.values,
                corners: &surface.points.indices,
                starts: &surface.starts,
                face_normals: &surface.face_normals,
                smoothing: &faces.smoothing,
            };
            surface.made_normals = polygons.corner_normals();
        }
        surface
    }

    fn joined(batches: Vec<tobj::Model>) -> Self {
        let is_above_one = |batch: &tobj::Model| batch.mesh.vertex_color.iter().any(|&value| value >= 2.0);
        let white = if batches.iter().any(is_above_one) { 255.0 } else { 1.0 };
        let mut surface = Self { starts: vec![0], ..Self::default() };
        let mut point_indices = AHashMap::new();
        for tobj::Model { mesh, .. } in batches {
            let Self { points, uvs, colors, normals, starts, .. } = &mut surface;
            let first = points.indices.len();
            let weld = |point: Vec3| {
                // Adding zero turns −0 into 0.
                *point_indices.entry((point + 0.0).to_array().map(f32::to_bits)).or_insert_with(|| {
                    points.values.push(point);
                    points.values.len() as u32 - 1
                })
            };
            let welded: Vec<u32> = triples(&mesh.positions).map(weld).collect();
            points.indices.extend(mesh.indices.iter().map(|&index| welded[index as usize]));
            uvs.append(
                first,
                mesh.texcoords.as_chunks().0.iter().map(|&uv| flipped(uv)),
                &mesh.texcoord_indices,
            );
            normals.append(first, triples(&mesh.normals).map(Vec3::normalize_or_zero), &mesh.normal_indices);
            if !mesh.vertex_color.is_empty() {
                colors.append(
                    first,
                    triples(&mesh.vertex_color).map(|rgb| color(rgb / white)),
                    &mesh.indices,
                );
            }
            // tobj lists no sizes for a batch of triangles.
            let triangles = if mesh.face_arities.is_empty() { mesh.indices.len() / 3 } else { 0 };
            let mut end = first as u32;
            for size in mesh.face_arities.into_iter().chain(std::iter::repeat_n(3, triangles)) {
                end += size;
                starts.push(end);
            }
        }
        surface
    }

    pub fn corners(&self, face: usize) -> Range<usize> {
        self.starts[face] as usize..self.starts[face + 1] as usize
    }

    pub fn point_count(&self) -> usize {
        self.points.values.len()
    }

    pub fn point(&self, corner: usize) -> usize {
        self.points.indices[corner] as usize
    }

    pub fn position(&self, corner: usize) -> Vec3 {
        self.points.values[self.point(corner)]
    }

    pub fn has_uvs(&self) -> bool {
        !self.uvs.values.is_empty()
    }

    pub fn given_normal(&self, corner: usize) -> Option<Vec3> {
        self.normals.at(corner).filter(|&normal| normal != Vec3::ZERO)
    }

    /// `side` is −1 for a face that is to be turned over.
    pub fn vertex(&self, corner: usize, side: f32) -> Vertex {
        let normal = self.given_normal(corner).unwrap_or_else(|| self.made_normals[corner] * side);
        let vertex = Vertex::new(self.position(corner), normal, self.uvs.at(corner).unwrap_or(Vec2::Y));
        Vertex { color: self.colors.at(corner).unwrap_or(Vertex::WHITE), ..vertex }
    }
}

fn triples(values: &[f32]) -> impl Iterator<Item = Vec3> {
    values.as_chunks().0.iter().map(|&triple| Vec3::from_array(triple))
}

/// OBJ has its origin at the bottom left.
fn flipped([u, v]: [f32; 2]) -> Vec2 {
    Vec2::new(u, 1.0 - v).map(|value| if value.is_finite() { value } else { 0.0 })
}

/// Scanners and Blender write sRGB. NaN marks a vertex with no colour.
fn color(rgb: Vec3) -> [u16; 4] {
    if rgb.is_nan() { Vertex::WHITE } else { pack_color(rgb.map(linear_from_srgb).extend(1.0)) }
}
