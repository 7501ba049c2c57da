//! Vertices, and the triangles, lines or points that they make.

use std::sync::OnceLock;

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::slivers::{piece_count, pieces};
use crate::scene::{Alphas, Bounds, Bvh, BvhNode};

/// At least one triangle, line or point. Front faces wind anticlockwise.
pub(crate) struct Mesh {
    pub name: String,
    pub vertices: Vec<Vertex>,
    pub topology: Topology,
    /// Each list is empty unless the topology is its own. Of points, every vertex is one.
    pub triangles: Vec<[u32; 3]>,
    pub lines: Vec<[u32; 2]>,
    pub bounds: Bounds,
    /// Whether any vertex is other than opaque white.
    pub has_colors: bool,
    pub alphas: Alphas,
    bvhs: Bvhs,
}

/// Each is worked out when it is first needed.
#[derive(Default)]
struct Bvhs {
    leaf_count: OnceLock<usize>,
    split: OnceLock<Bvh>,
    unsplit: OnceLock<Bvh>,
}

/// Lines and points are unlit, and cast no shadows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Topology {
    Triangles,
    Lines,
    Points,
}

/// Laid out as the device reads it.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
pub(crate) struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    /// With the origin at the top left of the picture.
    pub uv: [Vec2; 2],
    /// Signed and normalised. As in glTF, `cross(normal, xyz) · w` points to the top of the normal
    /// map. All zero where the mesh has no tangents, and a normal map then has no effect.
    pub tangent: [i16; 4],
    /// Normalised. Multiplies the material as its colour texture does, but is never sRGB-decoded.
    pub color: [u16; 4],
}

impl Vertex {
    pub const WHITE: [u16; 4] = [u16::MAX; 4];

    pub fn new(position: Vec3, normal: Vec3, uv: Vec2) -> Self {
        Self { position, normal, uv: [uv; 2], tangent: [0; 4], color: Self::WHITE }
    }
}

impl Mesh {
    /// `None` if there are no triangles. Every index must be that of a vertex.
    pub fn new(name: String, vertices: Vec<Vertex>, triangles: Vec<[u32; 3]>) -> Option<Self> {
        Self::of(name, vertices, Topology::Triangles, triangles, Vec::new())
    }

    /// `None` if there are no lines. Every index must be that of a vertex.
    pub fn of_lines(name: String, vertices: Vec<Vertex>, lines: Vec<[u32; 2]>) -> Option<Self> {
        Self::of(name, vertices, Topology::Lines, Vec::new(), lines)
    }

    /// `None` if there are no vertices.
    pub fn of_points(name: String, vertices: Vec<Vertex>) -> Option<Self> {
        Self::of(name, vertices, Topology::Points, Vec::new(), Vec::new())
    }

    fn of(
        name: String,
        vertices: Vec<Vertex>,
        topology: Topology,
        triangles: Vec<[u32; 3]>,
        lines: Vec<[u32; 2]>,
    ) -> Option<Self> {
        let has_colors = vertices.iter().any(|vertex| vertex.color != Vertex::WHITE);
        let alphas = Alphas::of(vertices.iter().map(|vertex| vertex.color[3] == u16::MAX));
        let (bounds, bvhs) = (Bounds::UNIT, Bvhs::default());
        let mesh = Self { name, vertices, topology, triangles, lines, bounds, has_colors, alphas, bvhs };
        let at_point = |at| Bounds::around([mesh.drawn_position(at)]);
        let points = (0..mesh.drawn_count()).into_par_iter().with_min_len(1 << 16).filter_map(at_point);
        Some(Self { bounds: points.reduce_with(Bounds::union)?, ..mesh })
    }

    /// The same, with as many other vertices.
    pub fn with_vertices(&self, vertices: Vec<Vertex>) -> Self {
        let (name, triangles, lines) = (self.name.clone(), self.triangles.clone(), self.lines.clone());
        Self::of(name, vertices, self.topology, triangles, lines).expect("it draws as much as this one")
    }

    /// Of the corners of its triangles or the ends of its lines. Points have none.
    pub fn indices(&self) -> &[u32] {
        if self.topology == Topology::Lines {
            self.lines.as_flattened()
        } else {
            self.triangles.as_flattened()
        }
    }

    /// How many corners, ends or points there are.
    pub fn drawn_count(&self) -> usize {
        if self.topology == Topology::Points { self.vertices.len() } else { self.indices().len() }
    }

    /// Where they are.
    pub fn drawn_positions(&self) -> impl Iterator<Item = Vec3> {
        (0..self.drawn_count()).map(|at| self.drawn_position(at))
    }

    fn drawn_position(&self, at: usize) -> Vec3 {
        self.vertices[self.indices().get(at).map_or(at, |&it| it as usize)].position
    }

    /// The corners of each triangle.
    pub fn corners(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|i| self.vertices[i as usize].position))
    }

    /// Its items are the triangles, of which a sliver is in several leaves. It is built at the first call.
    pub fn bvh(&self) -> &Bvh {
        self.bvh_reporting(|_| {})
    }

    /// Of [`Self::bvh`], which this does not build.
    pub fn leaf_count(&self) -> usize {
        *self.bvhs.leaf_count.get_or_init(|| self.corners().map(|it| piece_count(it) as usize).sum())
    }

    /// With one leaf for each triangle, so that it can be fitted to vertices that move.
    pub fn refittable_bvh(&self) -> &Bvh {
        if self.leaf_count() == self.triangles.len() {
            return self.bvh();
        }
        self.built(&self.bvhs.unsplit, |_| 1, |_| {})
    }

    pub fn has_bvh(&self) -> bool {
        self.bvhs.split.get().is_some()
    }

    pub(in crate::scene) fn bvh_reporting(&self, progress: impl Fn(f32)) -> &Bvh {
        self.built(&self.bvhs.split, piece_count, progress)
    }

    fn built<'a>(
        &self,
        kept: &'a OnceLock<Bvh>,
        count: fn([Vec3; 3]) -> u32,
        progress: impl Fn(f32),
    ) -> &'a Bvh {
        kept.get().unwrap_or_else(|| {
            // Not under the lock: while it builds, this thread can take up another job that wants the BVH.
            let (triangles, boxes): (Vec<u32>, Vec<Bounds>) = ((0..).zip(self.corners()))
                .flat_map(|(triangle, corners)| pieces(corners, count(corners)).map(move |it| (triangle, it)))
                .unzip();
            let mut bvh = Bvh::reporting(&boxes, progress);
            for leaf in bvh.nodes.iter_mut().filter(|it| it.item != BvhNode::BRANCH) {
                leaf.item = triangles[leaf.item as usize];
            }
            kept.get_or_init(|| bvh)
        })
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Mesh({}, {} triangles)", self.name, self.triangles.len())
    }
}
