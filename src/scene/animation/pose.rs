//! All nodes at one moment, and where that puts what hangs from them.

use std::sync::{Arc, OnceLock};

use glam::{Affine3A, DAffine3, DQuat, DVec3};

use super::deformation::{Deformation, Posture};
use crate::scene::limits;

#[derive(Debug)]
pub(crate) struct Pose {
    root: DAffine3,
    /// From each node to the model.
    pub transforms: Vec<DAffine3>,
    /// For each node, whether it or one above it is.
    pub hidden: Vec<bool>,
    weights: Vec<Vec<f32>>,
    skins: Arc<[Skin]>,
    /// Each skin's matrix palette, for plain and for mirrored meshes. All its meshes share them.
    palettes: Vec<[OnceLock<Arc<[Affine3A]>>; 2]>,
}

#[derive(Debug, Default)]
pub(crate) struct Skin {
    /// At least one, if any mesh has this skin.
    pub joints: Vec<Joint>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    /// `None` stands for the root.
    pub node: Option<usize>,
    /// The inverse bind matrix: from the mesh to the node.
    pub unbind: DAffine3,
}

/// What places one part of a model.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub node: usize,
    pub within_node: DAffine3,
    pub deformer: Option<Arc<Deformer>>,
}

#[derive(Debug)]
pub(crate) struct Deformer {
    pub deformation: Arc<Deformation>,
    /// If it has one, that places the mesh in place of its node.
    pub skin: Option<usize>,
}

impl Binding {
    /// From the mesh, once it is deformed, to the model. What is hidden is scaled to nothing.
    pub fn transform(&self, pose: &Pose) -> DAffine3 {
        match self.deformer.as_ref().and_then(|it| it.skin) {
            _ if pose.hidden[self.node] => DAffine3::ZERO,
            Some(skin) => pose.around(skin, self.node) * self.within_node,
            None => pose.transforms[self.node] * self.within_node,
        }
    }

    pub fn posture(&self, pose: &Pose) -> Option<Posture> {
        let Deformer { deformation, skin } = &**self.deformer.as_ref()?;
        let joints = skin.map(|skin| pose.palette(skin, self.node)).unwrap_or_default();
        Some(Posture::new(deformation.clone(), joints, pose.weights[self.node].clone()))
    }
}

impl Pose {
    pub(super) fn new(
        root: DAffine3,
        transforms: Vec<DAffine3>,
        hidden: Vec<bool>,
        weights: Vec<Vec<f32>>,
        skins: Arc<[Skin]>,
    ) -> Self {
        Self { root, transforms, hidden, weights, palettes: vec![Default::default(); skins.len()], skins }
    }

    pub fn is_mirrored(&self, node: usize) -> bool {
        self.transforms[node].matrix3.determinant() < 0.0
    }

    /// For a mesh of `node`.
    fn palette(&self, skin: usize, node: usize) -> Arc<[Affine3A]> {
        let make = || {
            let to_mesh = self.around(skin, node).inverse();
            self.skins[skin]
                .joints
                .iter()
                .map(|joint| in_floats(to_mesh * (self.of(joint) * joint.unbind)))
                .collect()
        };
        self.palettes[skin][usize::from(self.is_mirrored(node))].get_or_init(make).clone()
    }

    fn of(&self, joint: &Joint) -> DAffine3 {
        joint.node.map_or(self.root, |it| self.transforms[it])
    }

    /// A skin is deformed around its first joint, where its numbers are small. It is mirrored if the mesh's `node`
    /// is, since that decides the winding in glTF.
    fn around(&self, skin: usize, node: usize) -> DAffine3 {
        let side = if self.is_mirrored(node) { -1.0 } else { 1.0 };
        let place = self.of(&self.skins[skin].joints[0]).translation;
        DAffine3::from_scale_rotation_translation(DVec3::ONE.with_x(side), DQuat::IDENTITY, place)
    }
}

/// What an animation throws beyond all limits vanishes.
pub(in crate::scene) fn in_floats(transform: DAffine3) -> Affine3A {
    let is_usable = transform.to_cols_array().iter().all(|it| it.abs() <= limits::MAGNITUDE.into());
    if is_usable { transform.as_affine3a() } else { Affine3A::ZERO }
}
