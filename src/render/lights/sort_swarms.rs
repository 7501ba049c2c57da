//! Sorts each swarm's lights by grid cell, afresh every frame: a counting sort in five passes.

use glam::{UVec2, UVec3};

use super::LightSet;
use crate::graph::{BufferId, Graph};
use crate::render::shaders::{
    CELLS_PER_BLOCK, CellConstants, Constants, LARGEST_SETTLED, count_cells, place_cells, scatter_lights,
    settle_lights, sum_cells,
};
use crate::vulkan::Work;

/// A quarter of an evaluation for each light of a cell.
const WORK_TO_SETTLE: Work = Work(LARGEST_SETTLED as u64 / 4);

#[derive(Clone, Copy)]
pub(super) struct Sorted {
    /// For each place in the light buffer, the number of the swarm light that goes there.
    pub(super) order: BufferId,
    /// Where each cell starts in the light buffer.
    pub(super) cell_starts: BufferId,
}

pub(super) fn sort_swarms<'a>(graph: &mut Graph<'a>, lights: &'a LightSet, constants: Constants) -> Sorted {
    let swarms = || lights.sorted_swarms.iter().copied();
    let (total, cells) = (lights.total(), lights.cell_count + 1);
    let [small, medium, large] = [1, 2, 3].map(|level| lights.cell_count / CELLS_PER_BLOCK.pow(level) + 1);

    let cell_counts = graph.buffer_of::<u32>("cell counts", cells);
    let block_sums = graph.buffer_of::<u32>("cell block sums", small + medium + large);
    graph.zero("clear cells", &[cell_counts, block_sums]);
    graph.pass("count listed lights").fills(cell_counts).transfer(move |pass| {
        lights.known_cells.iter().try_for_each(|(first, known)| pass.upload(cell_counts, *first, known))
    });

    let tickets = graph.buffer_of::<UVec2>("cell tickets", total);
    graph.pass("sort: count cells").compute(
        count_cells::Bindings { cell_counts, tickets },
        constants,
        swarms(),
    );

    let first_sum = UVec3::new(0, small, small + medium);
    let blocks =
        [(CellConstants { first_sum, count: lights.cell_count, first_light: lights.first_sorted() }, small)];
    graph.pass("sort: sum cells").compute(sum_cells::Bindings { cell_counts, block_sums }, constants, blocks);

    let cell_starts = graph.buffer_of::<u32>("cell starts", cells);
    let bindings = place_cells::Bindings { cell_counts, block_sums, cell_starts };
    graph.pass("sort: place cells").compute(bindings, constants, blocks);

    let scattered = graph.buffer_of::<UVec2>("lights by cell", total);
    let bindings = scatter_lights::Bindings { tickets, cell_starts, scattered };
    graph.pass("sort: scatter lights").compute(bindings, constants, swarms());

    let order = graph.buffer_of::<u32>("light order", total);
    let bindings = settle_lights::Bindings { scattered, cell_starts, order };
    graph.pass("sort: settle lights").work(WORK_TO_SETTLE).compute(bindings, constants, swarms());
    Sorted { order, cell_starts }
}
