//! Gives each cluster the list of the lights that may reach it, from coarse tiles down to fine ones.

use glam::UVec2;

use super::LightPlan;
use super::clusters::Clusters;
use crate::graph::{BufferId, Graph, UniformId};
use crate::render::common::Band;
use crate::render::shaders::bound_lights::{Bindings, Level};
use crate::render::shaders::{
    ClusterList, Constants, FAN_OUT, LightBox, ListLevel, MOST_LEAVES, MOST_LEAVES_BY_LIGHT, Run,
    THREADS_PER_CLUSTER, list_leaves, narrow_lists,
};
use crate::vulkan::Work;

/// How a fragment finds its lights.
#[derive(Clone, Copy)]
pub(super) struct LightLists {
    /// One for each fine cluster.
    pub cluster_lists: BufferId,
    pub list_entries: BufferId,
}

/// The boxes around the sorted lights, and the buffer that all lists are in.
#[derive(Clone, Copy)]
pub(super) struct LightBvh {
    leaf_boxes: BufferId,
    branch_boxes: BufferId,
    entries: BufferId,
}

pub(super) fn bound_lights(
    graph: &mut Graph,
    plan: &LightPlan,
    constants: Constants,
    lights: BufferId,
) -> LightBvh {
    let run = plan.set.culled();
    let leaves = run.count.div_ceil(FAN_OUT);
    let branches = leaves.div_ceil(FAN_OUT);
    let leaf_boxes = graph.buffer_of::<LightBox>("leaf boxes", leaves);
    let branch_boxes = graph.buffer_of::<LightBox>("branch boxes", branches);
    let entries = graph.buffer_of::<UVec2>("light list entries", leaves + plan.budget.entries);

    let bindings = Bindings { children: lights, boxes: leaf_boxes, level: Level::Leaves { entries } };
    graph.pass("bound light leaves").compute(bindings, constants, [(run, leaves)]);
    let bindings = Bindings { children: leaf_boxes, boxes: branch_boxes, level: Level::Branches {} };
    graph.pass("bound light branches").compute(
        bindings,
        constants,
        [(Run { first: 0, count: leaves }, branches)],
    );
    LightBvh { leaf_boxes, branch_boxes, entries }
}

pub(super) fn list_lights(
    graph: &mut Graph,
    band: &Band,
    plan: &LightPlan,
    (lights, LightBvh { leaf_boxes, branch_boxes, entries }): (BufferId, LightBvh),
    ([fine, middle, coarse], allowance): ([Clusters; 3], UniformId),
) -> LightLists {
    let Band { setup, counters, .. } = *band;
    let constants = setup.constants;
    let leaves = plan.set.culled().count.div_ceil(FAN_OUT);
    let new_lists = |graph: &mut Graph, Clusters { name, tiles, .. }: Clusters| {
        graph.buffer_of::<ClusterList>(&format!("{name} light lists"), tiles.cluster_count())
    };

    let mut lists = new_lists(graph, coarse);
    graph.pass("list coarse lights").work(Work((2 * leaves / THREADS_PER_CLUSTER).into())).compute(
        list_leaves::Bindings { clusters: coarse.bounds, leaf_boxes, branch_boxes, entries, lists, counters },
        constants,
        [(list_level(band, plan, coarse), THREADS_PER_CLUSTER * coarse.tiles.cluster_count())],
    );

    let steps = leaves.min(MOST_LEAVES) + leaves.min(MOST_LEAVES_BY_LIGHT) * FAN_OUT;
    for (level, team_size) in [(middle, 32), (fine, 4)] {
        let constants = setup.team_constants(team_size);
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
                allowance,
            },
            constants,
            [(list_level(band, plan, level), level.tiles.places_in_parents() * constants.team_size)],
        );
    }
    LightLists { cluster_lists: lists, list_entries: entries }
}

fn list_level(band: &Band, plan: &LightPlan, Clusters { tiles, .. }: Clusters) -> ListLevel {
    let (run, budget) = (plan.set.culled(), plan.budget);
    ListLevel {
        tiles: tiles.count,
        parent_tiles: tiles.parents().count,
        first_light: run.first,
        light_count: run.count,
        capacity: run.count.div_ceil(FAN_OUT) + budget.entries,
        large_request: (1 << 30) / tiles.cluster_count(),
        keeps_lights_behind: band.setup.request.keeps_lights_behind.into(),
        is_finest: (tiles == plan.tiles).into(),
        has_own_lightcuts: (tiles.size >= plan.lightcut_tiles.size).into(),
    }
}
