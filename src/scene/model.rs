//! Triangle meshes, and models made of them.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use bytemuck::{Pod, Zeroable};
use glam::{Affine3A, Vec2, Vec3};

use super::{Bounds, Material, Tree};

/// Meshes with their materials: a built-in shape or the contents of a model file.
#[derive(Debug)]
pub struct Model {
    pub(crate) source: ModelSource,
    pub(crate) parts: Vec<Part>,
    /// No two have the same name.
    pub(crate) materials: Vec<Material>,
}

/// Where a model came from, which is what a saved scene says of it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ModelSource {
    Shape(Shape),
    File {
        path: PathBuf,
        /// The file's up axis. The parts' transforms have already turned it to +Y.
        up: UpAxis,
    },
    /// Made by a program.
    Memory,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Cube,
    Plane,
    Sphere,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum UpAxis {
    #[default]
    Y,
    Z,
}

/// One mesh, placed in its model.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub mesh: Arc<Mesh>,
    /// An index into the model's materials.
    pub material: usize,
    pub transform: Affine3A,
}

/// At least one triangle. Front faces wind anticlockwise.
pub(crate) struct Mesh {
    pub name: String,
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    pub bounds: Bounds,
    /// Whether any vertex is other than opaque white.
    pub has_colors: bool,
    tree: OnceLock<Tree>,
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
        let bounds = Bounds::around(triangles.as_flattened().iter().map(|&i| vertices[i as usize].position))?;
        let has_colors = vertices.iter().any(|vertex| vertex.color != Vertex::WHITE);
        Some(Self { name, vertices, triangles, bounds, has_colors, tree: OnceLock::new() })
    }

    /// The corners of each triangle.
    pub fn corners(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|i| self.vertices[i as usize].position))
    }

    /// Its items are the triangles. It is built at the first call.
    pub fn tree(&self) -> &Tree {
        self.tree_reporting(|_| {})
    }

    pub fn has_tree(&self) -> bool {
        self.tree.get().is_some()
    }

    pub(super) fn tree_reporting(&self, progress: impl Fn(f32)) -> &Tree {
        self.tree.get().unwrap_or_else(|| {
            // Not under the lock: while it builds, this thread can take up another job that wants the tree.
            let around = |[a, b, c]: [Vec3; 3]| Bounds { min: a.min(b).min(c), max: a.max(b).max(c) };
            let tree = Tree::reporting(&self.corners().map(around).collect::<Vec<_>>(), progress);
            self.tree.get_or_init(|| tree)
        })
    }
}

impl std::fmt::Debug for Mesh {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Mesh({}, {} triangles)", self.name, self.triangles.len())
    }
}

impl Model {
    /// A cube of side 1 around the origin. Each face shows a whole texture.
    pub fn cube() -> Arc<Self> {
        Shape::Cube.model()
    }

    /// A square of side 1 around the origin, facing +Y.
    pub fn plane() -> Arc<Self> {
        Shape::Plane.model()
    }

    /// A sphere of diameter 1 around the origin.
    pub fn sphere() -> Arc<Self> {
        Shape::Sphere.model()
    }

    pub(crate) fn triangle_count(&self) -> u64 {
        self.parts.iter().map(|part| part.mesh.triangles.len() as u64).sum()
    }
}
