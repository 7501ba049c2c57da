//! Keeps the tables of what rays meet on the device. A pass here runs only when its part has changed.

use super::alpha_masks::AlphaMaskTable;
use super::bvh_table;
use super::refit::refit_bvhs;
use super::{AccelerationStructures, RayPlan};
use crate::graph::{BufferId, Graph};
use crate::render::common::{Texel, Tracing};

#[derive(Clone, Copy)]
pub(in crate::render) struct Bvhs {
    /// `None` where the device has its own.
    pub bvh: Option<BufferId>,
    pub alpha_masks: BufferId,
}

/// `None` if the frame traces nothing.
pub(in crate::render) fn upload_bvhs<'a>(
    graph: &mut Graph<'a>,
    plan: &'a RayPlan,
    skinned_vertices: Option<BufferId>,
) -> Option<Bvhs> {
    if plan.tracing == Tracing::None && plan.hits == Tracing::None {
        return None;
    }
    const TEXEL: u64 = size_of::<Texel>() as u64;
    let casters = plan.casters;

    let table = AlphaMaskTable::new(&casters.alpha_masks);
    let alpha_masks = graph.persistent_buffer("alpha masks", table.texels * TEXEL);
    let pass = graph.pass("upload alpha masks").version(casters.alpha_masks_version).fills(alpha_masks);
    pass.transfer(move |pass| table.write(|first, texels| pass.upload(alpha_masks, first, texels)));
    if plan.is_queried() {
        if let Some(vertices) = skinned_vertices {
            graph.pass("build skinned shadow bvhs").builds_acceleration_structures(vertices, move |pass| {
                pass.resident::<AccelerationStructures>().build_skinned(pass, vertices)
            });
        }
        return Some(Bvhs { bvh: None, alpha_masks });
    }

    let bvh = graph.persistent_buffer(
        "BVH",
        (bvh_table::hit_tlas(casters) + bvh_table::scene_texels(&casters.hit_runs)) * TEXEL,
    );
    let pass = graph.pass("upload BLASes").version(casters.meshes_version).fills(bvh);
    pass.transfer(move |pass| {
        bvh_table::write_meshes(casters, |first, texels| pass.upload(bvh, first, texels))
    });
    graph.pass("upload TLAS").version(casters.version).fills(bvh).transfer(move |pass| {
        let all =
            [(&casters.runs[..], casters.mesh_texels()), (&casters.hit_runs, bvh_table::hit_tlas(casters))];
        all.into_iter().filter(|(runs, _)| !runs.is_empty()).try_for_each(|tlas| {
            bvh_table::write_scene(casters, tlas, plan.instances, |first, texels| {
                pass.upload(bvh, first, texels)
            })
        })
    });
    skinned_vertices.into_iter().for_each(|vertices| refit_bvhs(graph, casters, bvh, vertices));
    Some(Bvhs { bvh: Some(bvh), alpha_masks })
}
