//! Keeps the tables of what casts shadows on the device. A pass here runs only when its part has changed.

use super::cut_outs::CutOutTable;
use super::refit::refit_trees;
use super::tree_table;
use crate::graph::BufferId;
use crate::render::input::{FrameInput, Tracing};
use crate::render::shared::{FrameGraph, Texel};

#[derive(Clone, Copy)]
pub(in crate::render) struct Trees {
    /// `None` where the device has its own.
    pub tree: Option<BufferId>,
    pub cut_outs: BufferId,
}

pub(in crate::render) fn upload_trees<'a>(
    graph: &mut FrameGraph<'a>,
    input: &'a FrameInput,
    posed_vertices: Option<BufferId>,
) -> Trees {
    const TEXEL: u64 = size_of::<Texel>() as u64;
    let casters = input.casters;

    let table = CutOutTable::new(&casters.cut_outs);
    let cut_outs = graph.lasting_buffer("shadow cut-outs", table.texels * TEXEL);
    let pass = graph.pass("upload shadow cut-outs").version(casters.cut_outs_version).fills(cut_outs);
    pass.transfer(move |pass| table.write(|first, texels| pass.upload(cut_outs, first, texels)));
    if input.tracing == Tracing::Queried {
        if let Some(vertices) = posed_vertices {
            graph
                .pass("build posed shadow trees")
                .builds_ray_trees(vertices, move |pass, gpu| gpu.build_posed_trees(pass, vertices));
        }
        return Trees { tree: None, cut_outs };
    }

    let tree = graph
        .lasting_buffer("shadow tree", (casters.mesh_texels() + tree_table::scene_texels(casters)) * TEXEL);
    let pass = graph.pass("upload mesh trees").version(casters.meshes_version).fills(tree);
    pass.transfer(move |pass| {
        tree_table::write_meshes(casters, |first, texels| pass.upload(tree, first, texels))
    });
    graph.pass("upload scene tree").version(casters.version).fills(tree).transfer(move |pass| {
        tree_table::write_scene(casters, &input.draws.instances, |first, texels| {
            pass.upload(tree, first, texels)
        })
    });
    posed_vertices.into_iter().for_each(|vertices| refit_trees(graph, casters, tree, vertices));
    Trees { tree: Some(tree), cut_outs }
}
