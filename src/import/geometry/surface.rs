//! Polygons over shared points, with a normal at every corner.

use std::ops::Range;

use glam::{Vec2, Vec3};
use hashbrown::HashTable;
use rayon::prelude::*;

use super::normals::{Polygons, Smoothing};
use super::polygon::polygon_normal;
use crate::scene::Vertex;

/// In place of an index, for a corner that lacks the attribute.
const ABSENT: u32 = u32::MAX;

/// Values, and for each corner an index into them. Both are empty if no corner has one.
#[derive(Default)]
pub(in crate::import) struct Attribute<T> {
    values: Vec<T>,
    indices: Vec<u32>,
}

impl<T: Copy> Attribute<T> {
    pub fn with_capacity(values: usize, corners: usize) -> Self {
        Self { values: Vec::with_capacity(values), indices: Vec::with_capacity(corners) }
    }

    /// Adds corners from number `first` on, whose `indices` are into `values`.
    pub fn append(&mut self, first: usize, values: impl Iterator<Item = T>, indices: &[u32]) {
        if !indices.is_empty() {
            let offset = self.values.len() as u32;
            self.values.extend(values);
            self.indices.resize(first, ABSENT);
            self.indices.extend(indices.iter().map(|index| index + offset));
        }
    }

    pub fn forget(&mut self, corners: Range<usize>) {
        self.indices.get_mut(corners).unwrap_or_default().fill(ABSENT);
    }

    fn at(&self, corner: usize) -> Option<T> {
        self.values.get(*self.indices.get(corner)? as usize).copied()
    }
}

/// The attribute of positions, while it is gathered. Equal ones become one, so faces that meet share an index.
#[derive(Default)]
pub(in crate::import) struct Welder {
    points: Attribute<Vec3>,
    /// Indices alone are a quarter the size of a map's entries, and this is bound by the memory that it touches.
    known: HashTable<u32>,
    hasher: ahash::RandomState,
}

impl Welder {
    pub fn with_capacity(points: usize, corners: usize) -> Self {
        let known = HashTable::with_capacity(points);
        Self { points: Attribute::with_capacity(points, corners), known, ..Self::default() }
    }

    /// Adds corners, whose `indices` are into `values`.
    pub fn append(&mut self, values: impl Iterator<Item = Vec3>, indices: &[u32]) {
        let Self { points, known, hasher } = self;
        // Adding zero turns −0 into 0.
        let bits = |point: Vec3| (point + 0.0).to_array().map(f32::to_bits);
        let weld = |point: Vec3| {
            let (own, next) = (bits(point), points.values.len() as u32);
            let of = |&index: &u32| bits(points.values[index as usize]);
            let entry = known.entry(hasher.hash_one(own), |it| of(it) == own, |it| hasher.hash_one(of(it)));
            let index = *entry.or_insert(next).get();
            if index == next {
                points.values.push(point);
            }
            index
        };
        let welded: Vec<u32> = values.map(weld).collect();
        points.indices.extend(indices.iter().map(|&index| welded[index as usize]));
    }

    pub fn finish(self) -> Attribute<Vec3> {
        self.points
    }
}

/// What a file says of each corner of its faces.
#[derive(Default)]
pub(in crate::import) struct Corners {
    /// From a [`Welder`].
    pub points: Attribute<Vec3>,
    pub uvs: Attribute<Vec2>,
    pub colors: Attribute<[u16; 4]>,
    /// Of length 1, or zero where the file's is of no use.
    pub normals: Attribute<Vec3>,
    /// Where each face's corners start, and after that where the last face's end.
    pub starts: Vec<u32>,
}

impl Corners {
    pub fn of_face(&self, face: usize) -> Range<usize> {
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

    pub fn given_normal(&self, corner: usize) -> Option<Vec3> {
        self.normals.at(corner).filter(|&normal| normal != Vec3::ZERO)
    }

    pub fn vertex(&self, corner: usize, normal: Vec3) -> Vertex {
        let vertex = Vertex::new(self.position(corner), normal, self.uvs.at(corner).unwrap_or(Vec2::Y));
        Vertex { color: self.colors.at(corner).unwrap_or(Vertex::WHITE), ..vertex }
    }
}

pub(in crate::import) struct Surface {
    pub corners: Corners,
    pub has_uvs: bool,
    pub face_normals: Vec<Vec3>,
    /// For each corner; empty if the file gives every normal.
    made_normals: Vec<Vec3>,
}

impl Surface {
    /// `smoothing` has an entry for each face.
    pub fn new(corners: Corners, has_uvs: bool, smoothing: &[Smoothing]) -> Self {
        let face_normal = |face| polygon_normal(corners.of_face(face).map(|corner| corners.position(corner)));
        let face_normals: Vec<_> = (0..smoothing.len()).into_par_iter().map(face_normal).collect();
        let Corners { points: Attribute { values: points, indices }, starts, .. } = &corners;
        let polygons = Polygons { points, corners: indices, starts, face_normals: &face_normals, smoothing };
        let lacks_normals =
            (0..indices.len()).into_par_iter().any(|corner| corners.given_normal(corner).is_none());
        let made_normals = if lacks_normals { polygons.corner_normals() } else { Vec::new() };
        Self { corners, has_uvs, face_normals, made_normals }
    }

    /// `side` is −1 for a face that is to be turned over.
    pub fn vertex(&self, corner: usize, side: f32) -> Vertex {
        let normal = self.corners.given_normal(corner).unwrap_or_else(|| self.made_normals[corner] * side);
        self.corners.vertex(corner, normal)
    }
}
