//! Fits the trees of deformed meshes to their vertices. A tree keeps its shape, and only its boxes and
//! corners are written anew.

use std::ops::Range;

use glam::Vec4;

use super::tree_table::{NODE_TEXELS, TRIANGLE_TEXELS, mesh_starts};
use crate::graph::{BufferId, LARGEST_BINDING};
use crate::render::input::Casters;
use crate::render::shaders::bound_runs::{self, Items};
use crate::render::shaders::{Constants, RefitWindow, refit_nodes};
use crate::render::shared::{FrameGraph, Texel};
use crate::scene::{Mesh, TreeNode};
use crate::vulkan::Work;

/// `RUN` in `posed_leaves.glsl`.
const RUN: u32 = 32;
/// One pass writes the nodes that start within this many texels, which leaves room for the last one's end.
const WINDOW: u32 = (LARGEST_BINDING / size_of::<Texel>() as u64) as u32 - 256;

/// One deformed mesh's tree.
struct Refitted<'a> {
    mesh: &'a Mesh,
    first_vertex: u32,
    texels: Range<u32>,
    first_leaf: u32,
}

pub(super) fn refit_trees<'a>(
    graph: &mut FrameGraph<'a>,
    casters: &'a Casters,
    tree: BufferId,
    posed_vertices: BufferId,
) {
    let (mut all, mut leaves) = (Vec::new(), 0);
    for (caster, start) in casters.meshes.iter().zip(mesh_starts(casters)) {
        let Some(first_vertex) = caster.first_vertex else { continue };
        let count = caster.mesh.triangles.len() as u32;
        let texels = start..start + count * Casters::TEXELS_PER_TRIANGLE as u32;
        all.push(Refitted { mesh: &caster.mesh, first_vertex, texels, first_leaf: leaves });
        leaves += count;
    }
    let (Some(first), Some(last)) = (all.first(), all.last()) else { return };
    let (texels, nodes) = (first.texels.start..last.texels.end, 2 * leaves - all.len() as u32);

    // The leaves in the order of their trees, and then the nodes.
    let posed_leaves =
        graph.lasting_buffer("posed trees", u64::from(leaves + nodes) * size_of::<Texel>() as u64);
    graph.pass("upload posed trees").version(casters.meshes_version).fills(posed_leaves).transfer(
        move |pass| {
            all.iter().zip(0..).try_for_each(|(it, before)| {
                pass.upload(posed_leaves, it.first_leaf, &it.leaves())?;
                pass.upload(posed_leaves, leaves + 2 * it.first_leaf - before, &it.nodes())
            })
        },
    );

    let (runs, long_runs) = (leaves / RUN, leaves / RUN / RUN);
    let run_boxes = graph.buffer_of::<[Vec4; 2]>("boxes of posed leaves", runs);
    let long_run_boxes = graph.buffer_of::<[Vec4; 2]>("boxes of posed runs", long_runs);
    let levels = [
        (Items::Leaves { posed_leaves, posed_vertices }, run_boxes, runs),
        (Items::Runs { run_boxes }, long_run_boxes, long_runs),
    ];
    for (items, new_boxes, count) in levels {
        let pass = graph.pass("shadows: bound posed leaves").work(Work(4 * u64::from(RUN)));
        pass.compute(bound_runs::Bindings { new_boxes, items }, Constants::default(), [((), count)]);
    }
    // A binding starts at a multiple of 256 bytes.
    for first_texel in (texels.start / 16 * 16..texels.end).step_by(WINDOW as usize) {
        let tree = tree.starting_at(u64::from(first_texel) * size_of::<Texel>() as u64);
        graph.pass("shadows: refit trees").version(casters.version).work(Work(8 * u64::from(RUN))).compute(
            refit_nodes::Bindings { posed_leaves, posed_vertices, run_boxes, long_run_boxes, tree },
            Constants::default(),
            [(RefitWindow { first_node: leaves, first_texel, texels: WINDOW }, nodes)],
        );
    }
}

impl Refitted<'_> {
    /// Each is its triangle's three vertices.
    fn leaves(&self) -> Vec<Texel> {
        let triangles =
            self.mesh.tree().nodes.iter().filter_map(|node| self.mesh.triangles.get(node.item as usize));
        triangles
            .map(|corners| corners.map(|it| self.first_vertex + it))
            .map(|[a, b, c]| [a, b, c, 0])
            .collect()
    }

    /// Each is its place in the tree, and the run of leaves below it.
    fn nodes(&self) -> Vec<Texel> {
        let mut leaves = 0;
        let node = |(index, node): (u32, &TreeNode)| {
            let (first, count) = (self.first_leaf + leaves, (node.skip - index).div_ceil(2));
            let place = self.texels.start + index * NODE_TEXELS + leaves * TRIANGLE_TEXELS;
            leaves += u32::from(node.item != TreeNode::BRANCH);
            [place, first, first + count, 0]
        };
        (0..).zip(&self.mesh.tree().nodes).map(node).collect()
    }
}
