//! Models: meshes, placed and given materials.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{Affine3A, DVec3, Mat3};

use super::{Bounds, Material, Mesh, Topology};

/// Meshes with their materials: a built-in shape or the contents of a model file.
#[derive(Debug)]
pub struct Model {
    pub(crate) source: ModelSource,
    pub(crate) parts: Vec<Part>,
    /// No two have the same name.
    pub(crate) materials: Vec<Material>,
    /// Added to all its parts. It keeps the bulk of large coordinates out of their floats.
    pub(crate) origin: DVec3,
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

impl Part {
    pub fn new(mesh: Arc<Mesh>, material: usize, transform: Affine3A) -> Self {
        Self { mesh, material, transform }
    }

    /// Before its transform.
    pub fn bounds(&self) -> Bounds {
        self.mesh.bounds
    }

    /// Whether anything is left of it under `placed`, which includes its own transform. A scale of zero is how
    /// files hide things.
    pub fn is_shown(&self, placed: Affine3A) -> bool {
        let glam::DMat3 { x_axis: x, y_axis: y, z_axis: z } = Mat3::from(placed.matrix3).as_dmat3();
        let spans = match self.mesh.topology {
            Topology::Triangles => [x.cross(y), y.cross(z), z.cross(x)],
            Topology::Lines | Topology::Points => [x, y, z],
        };
        spans != [DVec3::ZERO; 3]
    }
}

impl Model {
    pub(crate) fn new(source: ModelSource, parts: Vec<Part>, materials: Vec<Material>) -> Self {
        Self { source, parts, materials, origin: DVec3::ZERO }
    }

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
