//! Skins. Each is read once, however many meshes it moves.

use std::collections::BTreeSet;
use std::sync::Arc;

use glam::DAffine3;
use gltf::json::mesh::{Primitive, Semantic};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};

use super::accessor::Accessor;
use super::container::Document;
use super::lookup::Fallible;
use crate::scene::{Joint, Skin};

pub(super) fn is_skinned(primitive: &Primitive) -> bool {
    primitive.attributes.contains_key(&Valid(Semantic::Joints(0)))
}

/// By their numbers in the file. Those that move no mesh of `nodes` are empty.
pub(super) fn read(document: &Document, nodes: &[usize]) -> Fallible<Arc<[Skin]>> {
    let root = &document.root;
    let in_use = |&node: &usize| {
        let json::Node { mesh, skin, .. } = &root.nodes[node];
        skin.filter(|_| {
            mesh.and_then(|it| root.get(it)).is_some_and(|it| it.primitives.iter().any(is_skinned))
        })
    };
    let used: BTreeSet<_> = nodes.iter().filter_map(in_use).map(|it| it.value()).collect();
    let skin =
        |(number, json)| if used.contains(&number) { skin(document, json) } else { Ok(Skin::default()) };
    root.skins.iter().enumerate().map(skin).collect()
}

/// After its own joints comes one that leaves a vertex where it is.
fn skin(document: &Document, json: &json::Skin) -> Fallible<Skin> {
    let unbind = json.inverse_bind_matrices.map(|index| Accessor::new(document, index)).transpose()?;
    let joint = |(number, node): (usize, &Index<json::Node>)| Joint {
        node: Some(node.value()).filter(|&it| it < document.root.nodes.len()),
        unbind: DAffine3::from_mat4(
            unbind.as_ref().and_then(|all| all.matrix(number)).unwrap_or_default().as_dmat4(),
        ),
    };
    let still = Joint { node: None, unbind: DAffine3::IDENTITY };
    Ok(Skin { joints: json.joints.iter().enumerate().map(joint).chain([still]).collect() })
}
