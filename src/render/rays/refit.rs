//! Fits the BVHs of deformed meshes to their vertices. A BVH keeps its shape, and only its boxes and
//! corners are written anew.

use std::ops::Range;

use glam::Vec4;

use super::Casters;
use super::bvh_table::{NODE_TEXELS, TRIANGLE_TEXELS, mesh_starts};
use crate::graph::{BufferId, Graph, LARGEST_BINDING};
use crate::render::common::Texel;
use crate::render::shaders::bound_runs::{self, Items};
use crate::render::shaders::{Constants, RefitWindow, refit_nodes};
use crate::scene::{BvhNode, Mesh};
use crate::vulkan::Work;

/// `RUN` in `skinned_leaves.glsl`.
const RUN: u32 = 32;
/// One pass writes the nodes that start within this many texels, which leaves room for the last one's end.
const WINDOW: u32 = (LARGEST_BINDING / size_of::<Texel>() as u64) as u32 - 256;

/// One deformed mesh's BVH.
struct Refitted<'a> {
    mesh: &'a Mesh,
    first_vertex: u32,
    texels: Range<u32>,
    first_leaf: u32,
}

pub(super) fn refit_bvhs<'a>(
    graph: &mut Graph<'a>,
    casters: &'a Casters,
    bvh: BufferId,
    skinned_vertices: BufferId,
) {
    let (mut all, mut leaves) = (Vec::new(), 0);
    for (caster, start) in casters.meshes.iter().zip(mesh_starts(casters)) {
        let Some(first_vertex) = caster.first_vertex else { continue };
        let count = caster.mesh.triangles.len() as u32;
        let texels = start..start + caster.texels() as u32;
        all.push(Refitted { mesh: &caster.mesh, first_vertex, texels, first_leaf: leaves });
        leaves += count;
    }
    let (Some(first), Some(last)) = (all.first(), all.last()) else { return };
    let (texels, nodes) = (first.texels.start..last.texels.end, 2 * leaves - all.len() as u32);

    // The leaves in the order of their BVHs, and then the nodes.
    let skinned_leaves =
        graph.persistent_buffer("skinned bvhs", u64::from(leaves + nodes) * size_of::<Texel>() as u64);
    graph.pass("upload skinned bvhs").version(casters.meshes_version).fills(skinned_leaves).transfer(
        move |pass| {
            all.iter().zip(0..).try_for_each(|(it, before)| {
                pass.upload(skinned_leaves, it.first_leaf, &it.leaves())?;
                pass.upload(skinned_leaves, leaves + 2 * it.first_leaf - before, &it.nodes())
            })
        },
    );

    let (runs, long_runs) = (leaves / RUN, leaves / RUN / RUN);
    let run_boxes = graph.buffer_of::<[Vec4; 2]>("boxes of skinned leaves", runs);
    let long_run_boxes = graph.buffer_of::<[Vec4; 2]>("boxes of skinned runs", long_runs);
    let levels = [
        (Items::Leaves { skinned_leaves, skinned_vertices }, run_boxes, runs),
        (Items::Runs { run_boxes }, long_run_boxes, long_runs),
    ];
    for (items, new_boxes, count) in levels {
        let pass = graph.pass("shadows: bound skinned leaves").work(Work(4 * u64::from(RUN)));
        pass.compute(bound_runs::Bindings { new_boxes, items }, Constants::default(), [((), count)]);
    }
    // A binding starts at a multiple of 256 bytes.
    for first_texel in (texels.start / 16 * 16..texels.end).step_by(WINDOW as usize) {
        let bvh = bvh.starting_at(u64::from(first_texel) * size_of::<Texel>() as u64);
        graph.pass("shadows: refit bvhs").version(casters.version).work(Work(8 * u64::from(RUN))).compute(
            refit_nodes::Bindings { skinned_leaves, skinned_vertices, run_boxes, long_run_boxes, bvh },
            Constants::default(),
            [(RefitWindow { first_node: leaves, first_texel, texels: WINDOW }, nodes)],
        );
    }
}

impl Refitted<'_> {
    /// Each is its triangle's three vertices.
    fn leaves(&self) -> Vec<Texel> {
        let triangles = self
            .mesh
            .refittable_bvh()
            .nodes
            .iter()
            .filter_map(|node| self.mesh.triangles.get(node.item as usize));
        triangles
            .map(|corners| corners.map(|it| self.first_vertex + it))
            .map(|[a, b, c]| [a, b, c, 0])
            .collect()
    }

    /// Each is its place in the BVH, and the run of leaves below it.
    fn nodes(&self) -> Vec<Texel> {
        let mut leaves = 0;
        let node = |(index, node): (u32, &BvhNode)| {
            let (first, count) = (self.first_leaf + leaves, (node.skip - index).div_ceil(2));
            let place = self.texels.start + index * NODE_TEXELS + leaves * TRIANGLE_TEXELS;
            leaves += u32::from(node.item != BvhNode::BRANCH);
            [place, first, first + count, 0]
        };
        (0..).zip(&self.mesh.refittable_bvh().nodes).map(node).collect()
    }
}
