//! The tree of nodes, flattened.

use std::collections::BTreeMap;

use glam::{Affine3A, Mat4, Quat, Vec3, Vec4};
use gltf::json::{Index, Node, Root};

use super::lookup::{Fallible, get};
use crate::import::error::within_limit;
use crate::scene::limits;

/// The nodes of the scene by their indices, each with its transform to the world.
pub(super) type Nodes<'a> = BTreeMap<usize, (&'a Node, Affine3A)>;

pub(super) fn place(root: &Root, upright: Affine3A) -> Fallible<Nodes<'_>> {
    let mut nodes = Nodes::new();
    let mut pending: Vec<_> = roots(root)?.into_iter().map(|index| (index, upright, 1)).collect();
    while let Some((index, parent, depth)) = pending.pop() {
        let node = get(root, "nodes", index)?;
        within_limit(depth, limits::NODE_DEPTH, "levels of nodes")?;
        let transform = parent * local_transform(node);
        if !transform.is_finite() {
            return Err(format!("nodes[{index}] has a transform that is not finite"));
        }
        if nodes.insert(index.value(), (node, transform)).is_some() {
            return Err(format!("nodes[{index}] has two parents, or is its own ancestor"));
        }
        pending.extend(node.children.iter().flatten().map(|&child| (child, transform, depth + 1)));
    }
    Ok(nodes)
}

/// Those of the default scene, or of the first that is not empty, or else all that have no parent.
fn roots(root: &Root) -> Fallible<Vec<Index<Node>>> {
    let default = root.scene.map(|index| get(root, "scenes", index)).transpose()?;
    if let Some(scene) = default.into_iter().chain(&root.scenes).find(|scene| !scene.nodes.is_empty()) {
        return Ok(scene.nodes.clone());
    }
    let mut orphans: BTreeMap<_, _> = (0..root.nodes.len()).map(|i| (i, Index::new(i as u32))).collect();
    for child in root.nodes.iter().flat_map(|node| node.children.iter().flatten()) {
        orphans.remove(&child.value());
    }
    Ok(orphans.into_values().collect())
}

fn local_transform(node: &Node) -> Affine3A {
    let from_parts = || {
        let rotation = node.rotation.map_or(Vec4::W, |rotation| rotation.0.into());
        compose(
            node.translation.map_or(Vec3::ZERO, Vec3::from),
            rotation,
            node.scale.map_or(Vec3::ONE, Vec3::from),
        )
    };
    node.matrix.map_or_else(from_parts, |matrix| Affine3A::from_mat4(Mat4::from_cols_array(&matrix)))
}

pub(super) fn compose(translation: Vec3, rotation: Vec4, scale: Vec3) -> Affine3A {
    Affine3A::from_scale_rotation_translation(
        scale,
        Quat::from_vec4(rotation.normalize_or(Vec4::W)),
        translation,
    )
}
