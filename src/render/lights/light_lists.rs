//! Gives each cluster the list of the lights that may reach it, from coarse tiles down to fine ones.

use glam::UVec2;

use super::clusters::Clusters;
use crate::graph::BufferId;
use crate::render::input::{FAN_OUT, FrameInput};
use crate::render::shaders::bound_lights::{Bindings, Level};
use crate::render::shaders::{ClusterList, LightBox, ListLevel, Run, list_leaves, narrow_lists};
use crate::render::shared::{FrameGraph, Shared};
use crate::vulkan::Work;

/// As in `narrow_lists.comp`.
const MOST_LEAVES_BY_LIGHT: u32 = 768;
const MOST_LEAVES: u32 = 36_000;
/// In `list_leaves.comp`.
const THREADS_PER_CLUSTER: u32 = 32;

/// How a fragment finds its lights.
#[derive(Clone, Copy)]
pub(in crate::render) struct LightLists {
    /// One for each fine cluster.
    pub cluster_lists: BufferId,
    pub list_entries: BufferId,
}

/// The boxes around the sorted lights, and the buffer that all lists are in.
#[derive(Clone, Copy)]
pub(in crate::render) struct LightBvh {
    leaf_boxes: BufferId,
    branch_boxes: BufferId,
    entries: BufferId,
}

pub(in crate::render) fn bound_lights(
    graph: &mut FrameGraph,
    input: &FrameInput,
    lights: BufferId,
) -> LightBvh {
    let run = input.lights.culled();
    let leaves = run.count.div_ceil(FAN_OUT);
    let branches = leaves.div_ceil(FAN_OUT);
    let leaf_boxes = graph.buffer_of::<LightBox>("leaf boxes", leaves);
    let branch_boxes = graph.buffer_of::<LightBox>("branch boxes", branches);
    let entries = graph.buffer_of::<UVec2>("light list entries", leaves + input.budget.entries);

    let bindings = Bindings { children: lights, boxes: leaf_boxes, level: Level::Leaves { entries } };
    graph.pass("bound light leaves").compute(bindings, input.constants(), [(run, leaves)]);
    let bindings = Bindings { children: leaf_boxes, boxes: branch_boxes, level: Level::Branches {} };
    graph.pass("bound light branches").compute(
        bindings,
        input.constants(),
        [(Run { first: 0, count: leaves }, branches)],
    );
    LightBvh { leaf_boxes, branch_boxes, entries }
}

pub(in crate::render) fn list_lights(
    graph: &mut FrameGraph,
    shared: &Shared,
    lights: BufferId,
    LightBvh { leaf_boxes, branch_boxes, entries }: LightBvh,
    [fine, middle, coarse]: [Clusters; 3],
) -> LightLists {
    let (input, counters) = (shared.input, shared.counters);
    let leaves = input.lights.culled().count.div_ceil(FAN_OUT);
    let new_lists = |graph: &mut FrameGraph, Clusters { name, tiles, .. }: Clusters| {
        graph.buffer_of::<ClusterList>(&format!("{name} light lists"), tiles.cluster_count())
    };

    let mut lists = new_lists(graph, coarse);
    graph.pass("list coarse lights").work(Work((2 * leaves / THREADS_PER_CLUSTER).into())).compute(
        list_leaves::Bindings { clusters: coarse.bounds, leaf_boxes, branch_boxes, entries, lists, counters },
        input.constants(),
        [(list_level(input, coarse), THREADS_PER_CLUSTER * coarse.tiles.cluster_count())],
    );

    let steps = leaves.min(MOST_LEAVES) + leaves.min(MOST_LEAVES_BY_LIGHT) * FAN_OUT;
    for (level, team_size) in [(middle, 32), (fine, 4)] {
        let constants = input.team_constants(team_size);
        let work = Work(steps.div_ceil(constants.team_size).into());
        let (parent_lists, clusters) = (std::mem::replace(&mut lists, new_lists(graph, level)), level.bounds);
        graph.pass(&format!("list {} lights", level.name)).work(work).compute(
            narrow_lists::Bindings {
                clusters,
                lights,
                leaf_boxes,
                parent_lists,
                parent_entries: entries,
                entries,
                lists,
                counters,
            },
            constants,
            [(list_level(input, level), level.tiles.places_in_parents() * constants.team_size)],
        );
    }
    LightLists { cluster_lists: lists, list_entries: entries }
}

fn list_level(input: &FrameInput, Clusters { tiles, .. }: Clusters) -> ListLevel {
    let (run, budget) = (input.lights.culled(), input.budget);
    ListLevel {
        tiles: tiles.count,
        parent_tiles: tiles.parents().count,
        first_light: run.first,
        light_count: run.count,
        capacity: run.count.div_ceil(FAN_OUT) + budget.entries,
        large_request: (1 << 30) / tiles.cluster_count(),
        long_list: if tiles == input.tiles { budget.long_list } else { u32::MAX },
        most_long_lists: budget.most_long_lists,
        shaded_entries: budget.in_all(budget.list_slots) / FAN_OUT,
        keeps_lights_behind: input.request.keeps_lights_behind.into(),
        parent_is_narrowed: (tiles == input.tiles).into(),
        has_own_lightcuts: (tiles.size >= input.lightcut_tiles.size).into(),
    }
}
