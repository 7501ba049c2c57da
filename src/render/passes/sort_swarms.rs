//! Sorts each swarm's lights by grid cell, afresh every frame: a counting sort in five passes.

use glam::UVec3;

use super::{FrameGraph, Shared, UINT, UVEC2, general, workgroups};
use crate::graph::BufferId;
use crate::render::layout::{CellConstants, SwarmConstants};
use crate::render::shaders;

/// `BLOCK` in `cell_sums.glsl`.
const BLOCK: u32 = 64;

#[derive(Clone, Copy)]
pub(in crate::render) struct Sorted {
    /// For each place in the light buffer, the number of the swarm light that goes there.
    pub(super) order: BufferId,
    /// Where each cell starts in the light buffer.
    pub(super) cell_starts: BufferId,
}

/// One thread for each light of the swarm's run, as `linear_dispatch.glsl` has it.
pub(super) fn over_lights(swarm: SwarmConstants) -> (SwarmConstants, UVec3) {
    (swarm, workgroups(swarm.end - swarm.begin, 256))
}

pub(in crate::render) fn sort_swarms<'a>(graph: &mut FrameGraph<'a>, shared: &Shared<'a>) -> Sorted {
    let lights = &shared.input.lights;
    let swarms = || lights.sorted_swarms.iter().copied().map(over_lights);
    let (total, cells) = (u64::from(lights.total()), u64::from(lights.cell_count) + 1);
    let [small, medium, large] = [1, 2, 3].map(|level| lights.cell_count / BLOCK.pow(level) + 1);

    let counts = graph.buffer("cell counts", 4 * cells, UINT);
    let sums = graph.buffer("cell block sums", 4 * u64::from(small + medium + large), UINT);
    graph.zero("clear cells", &[counts, sums]);
    graph.pass("count listed lights").fills(counts).transfer(move |pass| {
        lights.known_cells.iter().try_for_each(|(first, known)| pass.upload(counts, *first, known))
    });

    let tickets = graph.buffer("cell tickets", 8 * total, UVEC2);
    let pass = graph.pass("sort: count cells").writes(0, counts).writes(1, tickets);
    pass.compute(shared.pipeline(&shaders::COUNT_CELLS_COMP), swarms());

    let first_sum = UVec3::new(0, small, small + medium);
    let blocks = [(
        CellConstants { first_sum, count: lights.cell_count, first_light: lights.first_sorted() },
        workgroups(small, 64),
    )];
    graph
        .pass("sort: sum cells")
        .reads_texels(0, counts)
        .writes(1, sums)
        .compute(general(&shaders::SUM_CELLS_COMP), blocks);

    let starts = graph.buffer("cell starts", 4 * cells, UINT);
    let pass =
        graph.pass("sort: place cells").reads_texels(0, counts).reads_texels(1, sums).writes(2, starts);
    pass.compute(general(&shaders::PLACE_CELLS_COMP), blocks);

    let scattered = graph.buffer("lights by cell", 8 * total, UVEC2);
    let pass = graph
        .pass("sort: scatter lights")
        .reads_texels(0, tickets)
        .reads_texels(1, starts)
        .writes(2, scattered);
    pass.compute(general(&shaders::SCATTER_LIGHTS_COMP), swarms());

    let order = graph.buffer("light order", 4 * total, UINT);
    let pass =
        graph.pass("sort: settle lights").reads_texels(0, scattered).reads_texels(1, starts).writes(2, order);
    pass.compute(general(&shaders::SETTLE_LIGHTS_COMP), swarms());
    Sorted { order, cell_starts: starts }
}
