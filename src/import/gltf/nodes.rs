//! The tree of nodes, in double precision.

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use gltf::json::{self, Index, Root};
use serde_json::Value;

use super::container::Document;
use super::lookup::Fallible;
use super::skins;
use crate::import::error::within_limit;
use crate::scene::{Animated, Carrier, Hierarchy, Node, Placement, Pose, limits};

/// A file's scene, as its meshes, lights and cameras need it.
pub(super) struct Stage<'a> {
    root: &'a Root,
    pub hierarchy: Hierarchy,
    pub at_rest: Pose,
    /// For each node.
    pub animated: Vec<Animated>,
    /// For each skin, whether an animation moves any of its joints.
    pub skin_moves: Vec<bool>,
    /// In the file's order.
    in_scene: Vec<usize>,
}

impl<'a> Stage<'a> {
    pub fn new(root: &'a Root, hierarchy: Hierarchy, mut in_scene: Vec<usize>) -> Fallible<Self> {
        let (at_rest, animated) = (hierarchy.at_rest(), hierarchy.animated());
        let skins = hierarchy.skins.iter();
        let skin_moves =
            skins.map(|it| it.joints.iter().filter_map(|it| it.node).any(|it| animated[it].moves)).collect();
        in_scene.sort_unstable();
        match hierarchy.order.iter().find(|&&it| !at_rest.transforms[it].as_affine3a().is_finite()) {
            Some(index) => Err(format!("nodes[{index}] has a transform that is not finite")),
            None => Ok(Self { root, hierarchy, at_rest, animated, skin_moves, in_scene }),
        }
    }

    /// Those of the scene, with their numbers.
    pub fn all_nodes(&self) -> impl Iterator<Item = (usize, &'a json::Node)> {
        self.in_scene.iter().map(|&index| (index, &self.root.nodes[index]))
    }

    /// Without those that are hidden for good.
    pub fn shown_nodes(&self) -> impl Iterator<Item = (usize, &'a json::Node)> {
        self.all_nodes().filter(|&(index, _)| !self.animated[index].stays_hidden)
    }

    /// Has all transforms measured from `origin`.
    pub fn move_origin(&mut self, origin: DVec3) {
        self.hierarchy.root.translation -= origin;
        self.at_rest = self.hierarchy.at_rest();
    }

    /// For what hangs from `node`, if that can move or hide.
    pub fn carrier(&self, node: usize) -> Option<Carrier> {
        let Animated { moves, blinks, .. } = self.animated[node];
        (moves || blinks).then_some(Carrier { object: 0, node: node as u32 })
    }
}

/// With no animations yet, and the nodes of the scene. Its skins may have joints elsewhere.
pub(super) fn read(document: &Document, upright: DAffine3) -> Fallible<(Hierarchy, Vec<usize>)> {
    let root = &document.root;
    let mut tree = Tree { document, nodes: vec![None; root.nodes.len()], order: Vec::new() };
    let mut parents = vec![None; root.nodes.len()];
    for parent in 0..root.nodes.len() {
        children(root, parent).for_each(|child| _ = parents[child].get_or_insert(parent));
    }
    let listed = listed_roots(root, &parents);
    let is_child = descendants(root, &listed);
    // One that is listed and is also a child hangs from its parent, unless it is its own ancestor.
    let (true_roots, others): (Vec<_>, Vec<_>) = listed.into_iter().partition(|&it| !is_child[it]);
    for node in true_roots.into_iter().chain(others) {
        match tree.nodes[node] {
            None => tree.add_with_descendants(node)?,
            Some(_) => document.forgive(format!("nodes[{node}] is in its scene twice, and is drawn once")),
        }
    }
    let (in_scene, skins) = (tree.order.clone(), skins::read(document, &tree.order)?);
    for joint in skins.iter().flat_map(|skin| &skin.joints).filter_map(|joint| joint.node) {
        tree.add_with_ancestors(joint, &parents);
    }
    let (nodes, order) = (tree.nodes.into_iter().map(Option::unwrap_or_default).collect(), tree.order);
    Ok((Hierarchy { nodes, order, root: upright, skins, animations: Vec::new() }, in_scene))
}

struct Tree<'a, 'd> {
    document: &'a Document<'d>,
    nodes: Vec<Option<Node>>,
    /// Each after its parent.
    order: Vec<usize>,
}

impl Tree<'_, '_> {
    fn add_with_descendants(&mut self, top: usize) -> Fallible<()> {
        let mut pending = vec![(top, None, 1)];
        while let Some((index, parent, depth)) = pending.pop() {
            within_limit(depth, limits::NODE_DEPTH, "levels of nodes")?;
            if self.nodes[index].is_some() {
                self.document.forgive(format!(
                    "nodes[{index}] has two parents or is its own ancestor, and is drawn once"
                ));
                continue;
            }
            self.nodes[index] = Some(self.node(index, parent));
            self.order.push(index);
            pending.extend(children(&self.document.root, index).map(|child| (child, Some(index), depth + 1)));
        }
        Ok(())
    }

    fn add_with_ancestors(&mut self, lowest: usize, parents: &[Option<usize>]) {
        let (start, mut next) = (self.order.len(), Some(lowest));
        while let Some(index) = next.filter(|&it| self.nodes[it].is_none()) {
            self.nodes[index] = Some(self.node(index, parents[index]));
            self.order.push(index);
            next = parents[index];
        }
        let added = &mut self.order[start..];
        added.reverse();
        // A circle of parents is cut where it closed.
        if next.is_some_and(|it| added.contains(&it)) {
            self.nodes[added[0]].iter_mut().for_each(|top| top.parent = None);
        }
    }

    fn node(&self, index: usize, parent: Option<usize>) -> Node {
        let (root, raw) = (&self.document.root, &self.document.raw["nodes"][index]);
        let json = &root.nodes[index];
        let weights =
            json.weights.clone().or_else(|| root.get(json.mesh?)?.weights.clone()).unwrap_or_default();
        let is_hidden = raw["extensions"]["KHR_node_visibility"]["visible"] == false;
        Node { parent, placement: placement(raw), weights, is_hidden }
    }
}

fn children(root: &Root, node: usize) -> impl Iterator<Item = usize> {
    root.nodes[node].children.iter().flatten().map(Index::value).filter(|&it| it < root.nodes.len())
}

/// For each node, whether it is below any of `tops`.
fn descendants(root: &Root, tops: &[usize]) -> Vec<bool> {
    let (mut is_below, mut is_seen) = (vec![false; root.nodes.len()], vec![false; root.nodes.len()]);
    let mut pending = tops.to_vec();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_seen[node], true) {
            pending.extend(children(root, node).inspect(|&child| is_below[child] = true));
        }
    }
    is_below
}

/// Those of the default scene, or of the first that is not empty, or else all that have no parent.
fn listed_roots(root: &Root, parents: &[Option<usize>]) -> Vec<usize> {
    let default = root.scene.and_then(|index| root.get(index));
    match default.into_iter().chain(&root.scenes).find(|scene| !scene.nodes.is_empty()) {
        Some(scene) => scene.nodes.iter().map(Index::value).filter(|&it| it < parents.len()).collect(),
        None => (0..parents.len()).filter(|&it| parents[it].is_none()).collect(),
    }
}

fn placement(node: &Value) -> Placement {
    fn numbers<const N: usize>(list: &Value) -> Option<[f64; N]> {
        list.as_array()?.iter().map(Value::as_f64).collect::<Option<Vec<_>>>()?.try_into().ok()
    }
    if let Some(matrix) = numbers(&node["matrix"]) {
        let matrix = DAffine3::from_mat4(DMat4::from_cols_array(&matrix));
        let (scale, rotation, translation) = matrix.to_scale_rotation_translation();
        return Placement { matrix: Some(matrix), ..compose(translation, rotation.into(), scale) };
    }
    compose(
        numbers(&node["translation"]).map_or(DVec3::ZERO, DVec3::from),
        numbers(&node["rotation"]).map_or(DVec4::W, DVec4::from),
        numbers(&node["scale"]).map_or(DVec3::ONE, DVec3::from),
    )
}

pub(super) fn compose(translation: DVec3, rotation: DVec4, scale: DVec3) -> Placement {
    Placement {
        translation,
        rotation: DQuat::from_vec4(rotation.normalize_or(DVec4::W)),
        scale,
        matrix: None,
    }
}
