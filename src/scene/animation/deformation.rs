//! Skins and morph targets. The device deforms what is drawn, in `skin_vertices.comp`; this is its twin, for
//! meshes that never move and for what the host has to pick or measure.

use std::sync::{Arc, OnceLock};

use ahash::AHashMap;
use glam::{Affine3A, Mat3, Mat4, Vec3, Vec4};
use rayon::prelude::*;

use crate::scene::{Bounds, Mesh, Vertex};

/// What can happen to each vertex of a mesh.
#[derive(Debug)]
pub(crate) struct Deformation {
    /// Either no vertex has any, or the weights of each add up to 1.
    pub influences: Rows<Influence>,
    pub offsets: Rows<Offset>,
    /// Each three vertices are a triangle, and take its normal.
    pub is_flat: bool,
    /// Around the vertices of each joint that has any, and around the offsets of each morph target and zero.
    joint_bounds: Vec<(u32, Bounds)>,
    target_bounds: Vec<Bounds>,
    all_bounds: Bounds,
}

/// A list for each vertex.
#[derive(Debug)]
pub(crate) struct Rows<T> {
    ends: Vec<u32>,
    pub items: Vec<T>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Influence {
    pub joint: u32,
    pub weight: f32,
}

/// What one morph target adds to a vertex at a weight of 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Offset {
    pub target: u32,
    pub position: Vec3,
    pub normal: Vec3,
    pub tangent: Vec3,
}

/// A deformation at one moment.
#[derive(Debug)]
pub(crate) struct Posture {
    pub deformation: Arc<Deformation>,
    /// The matrix palette, which all meshes of a skin share.
    pub joints: Arc<[Affine3A]>,
    pub weights: Vec<f32>,
    /// Holds the mesh, with room to spare.
    pub bounds: Bounds,
    on_host: OnceLock<Arc<Mesh>>,
}

impl<T> Default for Rows<T> {
    fn default() -> Self {
        Self { ends: Vec::new(), items: Vec::new() }
    }
}

impl<T> Rows<T> {
    pub fn push(&mut self, row: impl IntoIterator<Item = T>) {
        self.items.extend(row);
        self.ends.push(self.items.len() as u32);
    }

    /// Where those of `vertex` are among the items.
    pub fn range(&self, vertex: usize) -> std::ops::Range<u32> {
        vertex.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[vertex]
    }

    fn row(&self, vertex: usize) -> &[T] {
        let range = self.range(vertex);
        &self.items[range.start as usize..range.end as usize]
    }
}

impl Deformation {
    /// Both lists have a row for each of `vertices`.
    pub fn new(
        vertices: &[Vertex],
        influences: Rows<Influence>,
        offsets: Rows<Offset>,
        is_flat: bool,
    ) -> Self {
        let point = |at: Vec3| Bounds { min: at, max: at };
        let mut joint_bounds = AHashMap::new();
        for (index, vertex) in vertices.iter().enumerate() {
            for influence in influences.row(index) {
                let bounds = joint_bounds.entry(influence.joint).or_insert(point(vertex.position));
                *bounds = bounds.union(point(vertex.position));
            }
        }
        let mut target_bounds =
            vec![point(Vec3::ZERO); offsets.items.iter().map(|it| it.target as usize + 1).max().unwrap_or(0)];
        for offset in &offsets.items {
            let bounds = &mut target_bounds[offset.target as usize];
            *bounds = bounds.union(point(offset.position));
        }
        let all_bounds = Bounds::around(vertices.iter().map(|it| it.position)).unwrap_or(Bounds::UNIT);
        Self {
            influences,
            offsets,
            is_flat,
            joint_bounds: joint_bounds.into_iter().collect(),
            target_bounds,
            all_bounds,
        }
    }
}

impl Posture {
    /// `joints` has all that its influences name. Weights that are missing do nothing.
    pub fn new(deformation: Arc<Deformation>, joints: Arc<[Affine3A]>, mut weights: Vec<f32>) -> Self {
        weights.resize(deformation.target_bounds.len(), 0.0);
        let morphed =
            |bounds: Bounds, by: [Vec3; 2]| Bounds { min: bounds.min + by[0], max: bounds.max + by[1] };
        let mut growth = [Vec3::ZERO; 2];
        for (bounds, &weight) in deformation.target_bounds.iter().zip(&weights) {
            let (a, b) = (bounds.min * weight, bounds.max * weight);
            growth = [growth[0] + a.min(b), growth[1] + a.max(b)];
        }
        // A skinned vertex is a mean of where its joints would take it, and so lies within their boxes' box.
        let placed = deformation.joint_bounds.iter();
        let placed =
            placed.map(|&(joint, bounds)| morphed(bounds, growth).transformed(joints[joint as usize]));
        let bounds = placed.reduce(Bounds::union).unwrap_or(morphed(deformation.all_bounds, growth));
        let rounding = Vec3::splat(4e-6 * bounds.min.abs().max(bounds.max.abs()).max_element());
        Self {
            deformation,
            joints,
            weights,
            bounds: morphed(bounds, [-rounding, rounding]),
            on_host: OnceLock::new(),
        }
    }

    /// `mesh`, which is the one that it was made for, as it is in this posture.
    pub fn of(&self, mesh: &Mesh) -> Arc<Mesh> {
        // Not under the lock: while it works, this thread can take up another job that wants the mesh.
        self.on_host.get().cloned().unwrap_or_else(|| {
            let posed = Arc::new(mesh.with_vertices(self.vertices(&mesh.vertices)));
            self.on_host.get_or_init(|| posed).clone()
        })
    }

    pub fn vertices(&self, at_rest: &[Vertex]) -> Vec<Vertex> {
        let posed =
            at_rest.par_iter().enumerate().with_min_len(1 << 12).map(|(index, it)| self.vertex(index, it));
        let mut posed: Vec<_> = posed.collect();
        for corners in posed.as_chunks_mut::<3>().0.iter_mut().filter(|_| self.deformation.is_flat) {
            let [a, b, c] = corners.map(|it| it.position.as_dvec3());
            let normal = (b - a).cross(c - a).normalize_or(glam::DVec3::Y).as_vec3();
            corners.iter_mut().for_each(|corner| corner.normal = normal);
        }
        posed
    }

    fn vertex(&self, index: usize, vertex: &Vertex) -> Vertex {
        let Vertex { mut position, mut normal, .. } = *vertex;
        let mut tangent =
            Vec3::from([0, 1, 2].map(|axis| f32::from(vertex.tangent[axis]))) / f32::from(i16::MAX);
        for offset in self.deformation.offsets.row(index) {
            let weight = self.weights[offset.target as usize];
            position += weight * offset.position;
            normal += weight * offset.normal;
            tangent += weight * offset.tangent;
        }
        let mut side = vertex.tangent[3];
        if let influences @ [_, ..] = self.deformation.influences.row(index) {
            let weighted = |it: &Influence| Mat4::from(self.joints[it.joint as usize]) * it.weight;
            let skin: Mat4 = influences.iter().map(weighted).sum();
            position = (skin * Vec4::from((position, 1.0))).truncate();
            let matrix = Mat3::from_mat4(skin);
            let shape @ Mat3 { x_axis: x, y_axis: y, z_axis: z } =
                matrix / matrix.abs().to_cols_array().into_iter().fold(1e-30, f32::max);
            let handedness = if shape.determinant() < 0.0 { -1 } else { 1 };
            normal = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * normal * f32::from(handedness);
            (tangent, side) = (shape * tangent, side.saturating_mul(handedness));
        }
        let [x, y, z] =
            (tangent.normalize_or_zero() * f32::from(i16::MAX)).round().to_array().map(|it| it as i16);
        Vertex { position, normal: normal.normalize_or(Vec3::Y), tangent: [x, y, z, side], ..*vertex }
    }
}
