//! The tree of nodes, in double precision.

use glam::{DAffine3, DMat4, DQuat, DVec3, DVec4};
use gltf::json::{self, Index, Root};
use serde_json::Value;

use super::container::Document;
use super::lookup::{Fallible, get};
use crate::import::error::within_limit;
use crate::scene::{Carrier, Hierarchy, Node, Placement, Pose, limits};

/// A file's scene, as its meshes, lights and cameras need it.
pub(super) struct Stage<'a> {
    root: &'a Root,
    pub hierarchy: Hierarchy,
    pub at_rest: Pose,
    /// For each node, whether an animation moves it, and whether one changes its weights.
    pub moves: Vec<bool>,
    pub morphs: Vec<bool>,
}

impl<'a> Stage<'a> {
    pub fn new(root: &'a Root, hierarchy: Hierarchy) -> Fallible<Self> {
        let (at_rest, [moves, morphs]) = (hierarchy.at_rest(), hierarchy.animated());
        match hierarchy.order.iter().find(|&&it| !at_rest.transforms[it].as_affine3a().is_finite()) {
            Some(index) => Err(format!("nodes[{index}] has a transform that is not finite")),
            None => Ok(Self { root, hierarchy, at_rest, moves, morphs }),
        }
    }

    /// Those of the scene with their numbers, in the file's order.
    pub fn nodes(&self) -> impl Iterator<Item = (usize, &'a json::Node)> + use<'a> {
        let (mut order, root) = (self.hierarchy.order.clone(), self.root);
        order.sort_unstable();
        order.into_iter().map(|index| (index, &root.nodes[index]))
    }

    /// Has all transforms measured from `origin`.
    pub fn move_origin(&mut self, origin: DVec3) {
        self.hierarchy.root.translation -= origin;
        self.at_rest = self.hierarchy.at_rest();
    }

    /// For what hangs from `node`, if that can move.
    pub fn carrier(&self, node: usize) -> Option<Carrier> {
        self.moves[node].then_some(Carrier { object: 0, node: node as u32 })
    }
}

/// With no animations yet.
pub(super) fn read(document: &Document, upright: DAffine3) -> Fallible<Hierarchy> {
    let root = &document.root;
    let (mut nodes, mut order) = (vec![None; root.nodes.len()], Vec::new());
    let mut pending: Vec<_> = roots(root)?.into_iter().map(|index| (index, None, 1)).collect();
    while let Some((index, parent, depth)) = pending.pop() {
        let (json, number) = (get(root, "nodes", index)?, index.value());
        within_limit(depth, limits::NODE_DEPTH, "levels of nodes")?;
        let of_mesh = || root.get(json.mesh?)?.weights.clone();
        let weights = json.weights.clone().or_else(of_mesh).unwrap_or_default();
        let node = Node { parent, placement: placement(&document.raw["nodes"][number]), weights };
        if nodes[number].replace(node).is_some() {
            return Err(format!("nodes[{index}] has two parents, or is its own ancestor"));
        }
        order.push(number);
        pending.extend(json.children.iter().flatten().map(|&child| (child, Some(number), depth + 1)));
    }
    let nodes = nodes.into_iter().map(Option::unwrap_or_default).collect();
    Ok(Hierarchy { nodes, order, root: upright, animations: Vec::new() })
}

/// Those of the default scene, or of the first that is not empty, or else all that have no parent.
fn roots(root: &Root) -> Fallible<Vec<Index<json::Node>>> {
    let default = root.scene.map(|index| get(root, "scenes", index)).transpose()?;
    if let Some(scene) = default.into_iter().chain(&root.scenes).find(|scene| !scene.nodes.is_empty()) {
        return Ok(scene.nodes.clone());
    }
    let mut orphans: std::collections::BTreeSet<_> = (0..root.nodes.len()).collect();
    for child in root.nodes.iter().flat_map(|node| node.children.iter().flatten()) {
        orphans.remove(&child.value());
    }
    Ok(orphans.into_iter().map(|index| Index::new(index as u32)).collect())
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
