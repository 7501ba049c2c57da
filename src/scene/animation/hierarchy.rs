//! A model's tree of nodes, and what its animations do to them.

use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3};

use super::pose::{Pose, Skin};
use super::track::{Animation, Property, rotation};
use crate::scene::Seconds;

#[derive(Debug)]
pub(crate) struct Hierarchy {
    /// By their numbers in the file.
    pub nodes: Vec<Node>,
    /// Those of the scene and the joints of its skins, each after its parent.
    pub order: Vec<usize>,
    /// From the file's axes to the model's.
    pub root: DAffine3,
    /// By their numbers in the file.
    pub skins: Arc<[Skin]>,
    pub animations: Vec<Animation>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Node {
    pub parent: Option<usize>,
    pub placement: Placement,
    /// Of its mesh's morph targets.
    pub weights: Vec<f32>,
    /// With all below it.
    pub is_hidden: bool,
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

/// What all the animations together can do to a node.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Animated {
    pub moves: bool,
    /// Change its weights.
    pub morphs: bool,
    /// Hide or show it, or a node above it.
    pub blinks: bool,
    /// It or a node above it is hidden, and none of them changes that.
    pub stays_hidden: bool,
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

impl Node {
    fn set(&mut self, property: Property, value: &[f64]) {
        let Self { placement, weights, is_hidden, .. } = self;
        match property {
            Property::Translation => {
                (placement.translation, placement.matrix) = (DVec3::from_slice(value), None)
            }
            Property::Rotation => (placement.rotation, placement.matrix) = (rotation(value), None),
            Property::Scale => (placement.scale, placement.matrix) = (DVec3::from_slice(value), None),
            Property::Weights => *weights = value.iter().map(|&it| it as f32).collect(),
            Property::Weight(number) => {
                weights.resize(weights.len().max(number + 1), 0.0);
                weights[number] = value[0] as f32;
            }
            Property::Visibility => *is_hidden = value[0] == 0.0,
        }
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
                nodes[track.node].set(track.property, &track.at(animation.local_time(time)));
            }
        }
        let (mut transforms, mut hidden) = (vec![self.root; nodes.len()], vec![false; nodes.len()]);
        for &index in &self.order {
            let Node { parent, placement, is_hidden, .. } = nodes[index];
            transforms[index] = parent.map_or(self.root, |it| transforms[it]) * placement.transform();
            hidden[index] = is_hidden || parent.is_some_and(|it| hidden[it]);
        }
        Pose::new(
            self.root,
            transforms,
            hidden,
            nodes.into_iter().map(|it| it.weights).collect(),
            self.skins.clone(),
        )
    }

    /// For each node.
    pub fn animated(&self) -> Vec<Animated> {
        let mut all = vec![Animated::default(); self.nodes.len()];
        for track in self.animations.iter().flat_map(|it| &it.tracks) {
            let node = &mut all[track.node];
            match track.property {
                Property::Translation | Property::Rotation | Property::Scale => node.moves = true,
                Property::Weights | Property::Weight(_) => node.morphs = true,
                Property::Visibility => node.blinks = true,
            }
        }
        for &index in &self.order {
            let Node { parent, is_hidden, .. } = self.nodes[index];
            let (above, node) = (parent.map(|it| all[it]).unwrap_or_default(), &mut all[index]);
            node.stays_hidden = above.stays_hidden || (is_hidden && !node.blinks);
            node.moves |= above.moves;
            node.blinks |= above.blinks;
        }
        all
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
