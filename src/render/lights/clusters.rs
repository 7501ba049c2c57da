//! Puts boxes around the visible surfaces, tile by tile, at three levels.

use super::tiles::Tiles;
use crate::graph::{BufferId, Graph};
use crate::render::common::Band;
use crate::render::geometry::Surfaces;
use crate::render::shaders::bound_clusters::{self, Layers};
use crate::render::shaders::{Cluster, MergeLevel, merge_clusters};

/// The clusters of one level of tiles.
#[derive(Clone, Copy)]
pub(in crate::render) struct Clusters {
    pub(super) name: &'static str,
    pub tiles: Tiles,
    pub bounds: BufferId,
}

impl Clusters {
    fn new(graph: &mut Graph, name: &'static str, tiles: Tiles) -> Self {
        Self {
            name,
            tiles,
            bounds: graph.buffer_of::<Cluster>(&format!("{name} clusters"), tiles.cluster_count()),
        }
    }
}

/// Returns the fine, the middle and the coarse level.
pub(super) fn find_clusters(
    graph: &mut Graph,
    band: &Band,
    tiles: Tiles,
    surfaces: Surfaces,
) -> [Clusters; 3] {
    let fine = Clusters::new(graph, "fine", tiles);
    let transparent = surfaces.transparent.map(|image| (Layers::Transparent {}, image));
    for (layers, surfaces) in [(Layers::Opaque {}, surfaces.opaque)].into_iter().chain(transparent) {
        let bindings =
            bound_clusters::Bindings { frame: band.frame, surfaces, new_clusters: fine.bounds, layers };
        let constants = band.setup.team_constants(fine.tiles.size.pow(2).min(16));
        let threads = fine.tiles.count.element_product() * constants.team_size;
        graph.pass("bound fine clusters").compute(bindings, constants, [((), threads)]);
    }
    let middle = merge(graph, band, "middle", fine);
    [fine, middle, merge(graph, band, "coarse", middle)]
}

fn merge(graph: &mut Graph, band: &Band, name: &'static str, children: Clusters) -> Clusters {
    let parents = Clusters::new(graph, name, children.tiles.parents());
    let Tiles { size: tile_size, count: tiles, .. } = parents.tiles;
    graph.pass(&format!("bound {name} clusters")).compute(
        merge_clusters::Bindings { frame: band.frame, clusters: children.bounds, parents: parents.bounds },
        band.setup.constants,
        [(MergeLevel { tiles, child_tiles: children.tiles.count, tile_size }, parents.tiles.cluster_count())],
    );
    parents
}
