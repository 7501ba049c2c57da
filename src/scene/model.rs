//! Models: meshes, placed and given materials.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, Weak};

use glam::{Affine3A, DVec3, Mat3};

use super::{
    Binding, Bounds, Camera, Hierarchy, Light, Material, Mesh, Pose, Posture, Seconds, Selector, Topology,
};

/// Meshes with their materials: a built-in shape or the contents of a model file.
#[derive(Debug)]
pub struct Model {
    pub(crate) source: ModelSource,
    pub(crate) parts: Vec<Part>,
    /// No two have the same name.
    pub(crate) materials: Vec<Material>,
    /// Added to all its parts. It keeps the bulk of large coordinates out of their floats.
    pub(crate) origin: DVec3,
    /// Its file's own, at rest. A scene has them only if it asks.
    pub(crate) lights: Arc<[Light]>,
    pub(crate) cameras: Arc<[NamedCamera]>,
    /// If it has animations.
    pub(crate) puppet: Option<Arc<Puppet>>,
    /// `None` at rest.
    pub(super) pose: Option<Pose>,
}

/// What moves a model. All poses of the model share it.
#[derive(Debug)]
pub(crate) struct Puppet {
    pub(super) hierarchy: Hierarchy,
    pub(super) at_rest: Pose,
    /// The numbers of its animations.
    pub(super) by_name: HashMap<String, usize>,
    /// One for each part, unless no animation touches it.
    pub(super) bindings: Vec<Option<Binding>>,
    /// The poses that are in use, so that objects in step share one and a paused scene stays the same scene.
    pub(super) poses: Mutex<Vec<KnownPose>>,
    pub(super) sweeps: Mutex<HashMap<Vec<usize>, Option<Bounds>>>,
}

/// The animations that play, the time, and the model as they leave it.
type KnownPose = (Vec<usize>, Seconds, Weak<Model>);

#[derive(Debug)]
pub(crate) struct NamedCamera {
    /// Its node's and its own. The first is empty only if both are.
    pub names: [String; 2],
    pub camera: Camera,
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
    /// How the mesh is deformed, if an animation can change that.
    pub posture: Option<Arc<Posture>>,
}

impl Part {
    pub fn new(mesh: Arc<Mesh>, material: usize, transform: Affine3A) -> Self {
        Self { mesh, material, transform, posture: None }
    }

    /// Before its transform.
    pub fn bounds(&self) -> Bounds {
        self.posture.as_ref().map_or(self.mesh.bounds, |it| it.bounds)
    }

    /// The mesh as it is drawn. For a deformed one, the first call visits every vertex.
    pub fn shape(&self) -> Arc<Mesh> {
        self.posture.as_ref().map_or_else(|| self.mesh.clone(), |it| it.of(&self.mesh))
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
        let (origin, lights, cameras, puppet, pose) = Default::default();
        Self { source, parts, materials, origin, lights, cameras, puppet, pose }
    }

    pub(crate) fn camera_names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.cameras.iter().map(|it| it.names[0].as_str())
    }

    pub(crate) fn find_camera(&self, selector: &Selector) -> Option<usize> {
        (0..2).find_map(|which| selector.find(self.cameras.iter().map(|it| it.names[which].as_str())))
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
