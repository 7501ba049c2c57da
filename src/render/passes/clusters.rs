//! Puts boxes around the visible surfaces, tile by tile, at three levels.

use super::depth_prepass::Surfaces;
use super::{FrameGraph, Shared, VEC4, general};
use crate::graph::BufferId;
use crate::render::layout::{MergeLevel, bytes};
use crate::render::shaders;
use crate::render::tiles::Tiles;
use crate::vulkan::ComputePipeline;

/// The clusters of one level of tiles.
#[derive(Clone, Copy)]
pub(in crate::render) struct Clusters {
    pub(super) name: &'static str,
    pub(super) tiles: Tiles,
    pub(super) bounds: BufferId,
}

impl Clusters {
    fn new(graph: &mut FrameGraph, name: &'static str, tiles: Tiles) -> Self {
        let bounds = graph.buffer(
            &format!("{name} clusters"),
            u64::from(tiles.cluster_count()) * bytes::CLUSTER,
            VEC4,
        );
        Self { name, tiles, bounds }
    }
}

/// Returns the fine, the middle and the coarse level.
pub(in crate::render) fn find_clusters<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    surfaces: Surfaces,
) -> [Clusters; 3] {
    let fine = Clusters::new(graph, "fine", shared.input.tiles);
    let shader = shared.by_samples(&shaders::BOUND_CLUSTERS_COMP, &shaders::BOUND_CLUSTERS_COMP_MULTISAMPLED);
    for (is_transparent, image) in (0..).zip([surfaces.opaque].into_iter().chain(surfaces.transparent)) {
        let pass = graph
            .pass("bound fine clusters")
            .uniforms(0, shared.uniforms)
            .reads_image(1, image)
            .writes(2, fine.bounds);
        pass.compute(
            ComputePipeline { shader, constants: vec![is_transparent] },
            [((), fine.tiles.workgroups().with_z(1))],
        );
    }
    let middle = merge(graph, shared, "middle", fine);
    [fine, middle, merge(graph, shared, "coarse", middle)]
}

fn merge<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    name: &'static str,
    children: Clusters,
) -> Clusters {
    let parents = Clusters::new(graph, name, children.tiles.parents());
    let level = MergeLevel {
        tiles: parents.tiles.count,
        child_tiles: children.tiles.count,
        tile_size: parents.tiles.size,
    };
    let pass = graph.pass(&format!("bound {name} clusters")).uniforms(0, shared.uniforms);
    let pass = pass.reads_texels(1, children.bounds).writes(2, parents.bounds);
    pass.compute(general(&shaders::MERGE_CLUSTERS_COMP), [(level, parents.tiles.workgroups())]);
    parents
}
