//! A model's tree of nodes, and what hangs from them.

use std::sync::Arc;

use glam::{Affine3A, DAffine3, DQuat, DVec3};

use super::deformation::{Deformation, Posture};
use super::track::{Animation, Property, rotation};
use crate::scene::{Seconds, limits};

#[derive(Debug)]
pub(crate) struct Hierarchy {
    /// By their numbers in the file.
    pub nodes: Vec<Node>,
    /// Those of the scene, each after its parent.
    pub order: Vec<usize>,
    /// From the file's axes to the model's.
    pub root: DAffine3,
    pub animations: Vec<Animation>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub parent: Option<usize>,
    pub placement: Placement,
    /// Of its mesh's morph targets.
    pub weights: Vec<f32>,
}

/// Within its parent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
    /// Stands for all three until one of them is animated. It may be sheared.
    pub matrix: Option<DAffine3>,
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
    /// If there are any, they place the mesh in place of its node.
    pub joints: Vec<Joint>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Joint {
    /// `None` stands for the root.
    pub node: Option<usize>,
    /// From the mesh to the node.
    pub unbind: DAffine3,
}

/// All nodes at one moment.
#[derive(Debug)]
pub(crate) struct Pose {
    root: DAffine3,
    /// From each node to the model.
    pub transforms: Vec<DAffine3>,
    weights: Vec<Vec<f32>>,
}

impl Default for Placement {
    fn default() -> Self {
        Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE, matrix: None }
    }
}

impl Placement {
    pub fn transform(&self) -> DAffine3 {
        let from_parts =
            || DAffine3::from_scale_rotation_translation(self.scale, self.rotation, self.translation);
        self.matrix.unwrap_or_else(from_parts)
    }
}

impl Hierarchy {
    pub fn at_rest(&self) -> Pose {
        self.pose(&[], Seconds(0.0))
    }

    /// Of several animations that move one thing, the last wins.
    pub fn pose(&self, playing: &[usize], time: Seconds) -> Pose {
        let mut nodes = self.nodes.clone();
        for animation in playing.iter().map(|&index| &self.animations[index]) {
            for track in &animation.tracks {
                let (value, Node { placement, weights, .. }) =
                    (track.at(animation.local_time(time)), &mut nodes[track.node]);
                match track.property {
                    Property::Translation => placement.translation = DVec3::from_slice(&value),
                    Property::Rotation => placement.rotation = rotation(&value),
                    Property::Scale => placement.scale = DVec3::from_slice(&value),
                    Property::Weights => *weights = value.into_iter().map(|it| it as f32).collect(),
                }
                placement.matrix = placement.matrix.filter(|_| track.property == Property::Weights);
            }
        }
        let mut transforms = vec![self.root; nodes.len()];
        for &index in &self.order {
            let Node { parent, placement, .. } = nodes[index];
            transforms[index] = parent.map_or(self.root, |it| transforms[it]) * placement.transform();
        }
        Pose { root: self.root, transforms, weights: nodes.into_iter().map(|it| it.weights).collect() }
    }

    /// For each node, whether any animation moves it, and whether any changes its weights.
    pub fn animated(&self) -> [Vec<bool>; 2] {
        let [mut moves, mut morphs] = [0; 2].map(|_| vec![false; self.nodes.len()]);
        for track in self.animations.iter().flat_map(|it| &it.tracks) {
            (if track.property == Property::Weights { &mut morphs } else { &mut moves })[track.node] = true;
        }
        for &index in &self.order {
            moves[index] |= self.nodes[index].parent.is_some_and(|it| moves[it]);
        }
        [moves, morphs]
    }

    /// The first animation, and each later one that moves none of the nodes of those before it.
    pub fn played_together(&self) -> Vec<usize> {
        let mut is_taken = vec![false; self.nodes.len()];
        let mut joins = |Animation { tracks, .. }: &Animation| {
            let is_free = !tracks.is_empty() && tracks.iter().all(|it| !is_taken[it.node]);
            tracks.iter().for_each(|it| is_taken[it.node] |= is_free);
            is_free
        };
        (0..self.animations.len()).filter(|&index| joins(&self.animations[index])).collect()
    }
}

impl Binding {
    /// From the mesh, once it is deformed, to the model.
    pub fn transform(&self, pose: &Pose) -> DAffine3 {
        match self.deformer.as_ref().and_then(|it| it.joints.first()) {
            Some(first) => pose.around(first) * self.within_node,
            None => pose.transforms[self.node] * self.within_node,
        }
    }

    pub fn posture(&self, pose: &Pose) -> Option<Posture> {
        let Deformer { deformation, joints } = &**self.deformer.as_ref()?;
        let to_mesh = joints.first().map(|first| pose.around(first).inverse()).unwrap_or_default();
        let joints = joints.iter().map(|joint| in_floats(to_mesh * pose.of(joint))).collect();
        Some(Posture::new(deformation.clone(), joints, pose.weights[self.node].clone()))
    }
}

impl Pose {
    fn of(&self, joint: &Joint) -> DAffine3 {
        joint.node.map_or(self.root, |it| self.transforms[it]) * joint.unbind
    }

    /// A skin is deformed around its first joint, where its numbers are small, and is mirrored if that is, so
    /// that its triangles face the right way.
    fn around(&self, first: &Joint) -> DAffine3 {
        let side = if self.of(first).matrix3.determinant() < 0.0 { -1.0 } else { 1.0 };
        let place = first.node.map_or(DVec3::ZERO, |it| self.transforms[it].translation);
        DAffine3::from_scale_rotation_translation(DVec3::ONE.with_x(side), DQuat::IDENTITY, place)
    }
}

/// What an animation throws beyond all limits vanishes.
pub(in crate::scene) fn in_floats(transform: DAffine3) -> Affine3A {
    let is_usable = transform.to_cols_array().iter().all(|it| it.abs() <= limits::MAGNITUDE.into());
    if is_usable { transform.as_affine3a() } else { Affine3A::ZERO }
}
