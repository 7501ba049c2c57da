//! The two steps of a frame that are about lights: placing them once, and finding those of each band's pixels.

use super::clusters::{Clusters, find_clusters};
use super::light_groups::{Groups, Lightcuts, group_lights, select_lightcuts};
use super::light_lists::{LightBvh, LightLists, bound_lights, list_lights};
use super::place_lights::{count_lights_in_view, place_lights, upload_modulations};
use super::sort_swarms::sort_swarms;
use super::{LightPlan, Modulations};
use crate::graph::{BufferId, Graph};
use crate::render::common::{Band, Setup, no_table};
use crate::render::geometry::Prepass;
use crate::render::shaders::Allowance;
use crate::scene::Material;

/// The light buffer, and the hierarchies over it.
#[derive(Clone, Copy)]
pub(in crate::render) struct PlacedLights<'a> {
    plan: &'a LightPlan,
    lights: BufferId,
    modulations: BufferId,
    bvh: LightBvh,
    groups: Option<Groups>,
    no_table: BufferId,
}

/// The tables of `cursor.glsl`. Those that the frame does without are empty.
#[derive(Clone, Copy)]
pub(in crate::render) struct FoundLights<'a> {
    pub plan: &'a LightPlan,
    pub lights: BufferId,
    pub modulations: BufferId,
    pub cluster_lists: BufferId,
    pub list_entries: BufferId,
    pub groups: BufferId,
    pub lightcuts: BufferId,
    pub lightcut_entries: BufferId,
    /// The finest, if there was a depth pre-pass.
    pub clusters: Option<Clusters>,
}

pub(in crate::render) fn prepare_lights<'a>(
    graph: &mut Graph<'a>,
    setup: &Setup,
    plan: &'a LightPlan,
    modulations: &'a Modulations,
) -> PlacedLights<'a> {
    let (set, constants) = (&plan.set, setup.constants);
    let sorted = sort_swarms(graph, set, constants);
    let lights = place_lights(graph, set, constants, sorted);
    let bvh = bound_lights(graph, plan, constants, lights);
    let groups = set.has_groups.then(|| group_lights(graph, set, constants, lights, sorted));
    let no_table = no_table(graph);
    let modulations = upload_modulations(graph, modulations).unwrap_or(no_table);
    PlacedLights { plan, lights, modulations, bvh, groups, no_table }
}

/// `materials` are all that the surfaces may have.
pub(in crate::render) fn cull_lights<'a>(
    graph: &mut Graph<'a>,
    band: &Band,
    PlacedLights { plan, lights, modulations, bvh, groups, no_table }: PlacedLights<'a>,
    prepass: Option<Prepass>,
    materials: &[Material],
) -> FoundLights<'a> {
    if band.setup.request.counts_lights_in_view && band.rows.first_row == 0 {
        count_lights_in_view(graph, band, plan.set.ranged, lights);
    }
    let allowance = graph.uniforms(&Allowance {
        tile_size: plan.tiles.size,
        lightcut_tiles: plan.load.lights.lightcut_tiles,
        ..plan.budget.allowance
    });
    let levels = prepass.map(|it| find_clusters(graph, band, plan.tiles, it.surfaces));
    let LightLists { cluster_lists, list_entries } = match levels.filter(|_| plan.set.needs_clusters()) {
        Some(levels) => list_lights(graph, band, plan, (lights, bvh), (levels, allowance)),
        None => LightLists { cluster_lists: no_table, list_entries: no_table },
    };
    let Lightcuts { groups, lightcuts, lightcut_entries } = match levels.zip(groups) {
        Some((levels, groups)) => {
            select_lightcuts(graph, band, plan, (groups, materials), (levels, allowance))
        }
        None => Lightcuts { groups: no_table, lightcuts: no_table, lightcut_entries: no_table },
    };
    let clusters = levels.map(|[finest, ..]| finest);
    FoundLights {
        plan,
        lights,
        modulations,
        cluster_lists,
        list_entries,
        groups,
        lightcuts,
        lightcut_entries,
        clusters,
    }
}
