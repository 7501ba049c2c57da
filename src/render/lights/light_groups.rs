//! Lights with no range: a tree of groups over them, and for each cluster a lightcut through that tree.

use glam::UVec2;

use super::bsdf_bounds::BsdfBounds;
use super::clusters::Clusters;
use super::group_weights::WEIGHTS;
use super::sort_swarms::Sorted;
use super::{LightPlan, LightSet, is_approximated};
use crate::graph::{BufferId, Graph, UniformId};
use crate::render::common::{Band, Setup};
use crate::render::shaders::group_lights::{Bindings, Members};
use crate::render::shaders::{self, Constants, GroupLevel, LightGroup, Lightcut, LightcutConstants};
use crate::scene::Material;
use crate::vulkan::Work;

/// On a GPU, a thread of `select_lightcuts.comp` takes at most this many steps, of about four evaluations each.
const MOST_STEPS: u32 = 18_000;

#[derive(Clone, Copy)]
pub(super) struct Groups {
    groups: BufferId,
    cell_starts: BufferId,
}

#[derive(Clone, Copy)]
pub(super) struct Lightcuts {
    pub groups: BufferId,
    /// One for each cluster of the frame's `lightcut_tiles`.
    pub lightcuts: BufferId,
    pub lightcut_entries: BufferId,
}

pub(super) fn group_lights(
    graph: &mut Graph,
    set: &LightSet,
    constants: Constants,
    lights: BufferId,
    Sorted { cell_starts, .. }: Sorted,
) -> Groups {
    let groups = graph.buffer_of::<LightGroup>("light groups", 2 * set.unbounded_cells);
    let level = |count| [(GroupLevel { count, reference_distance: set.unbounded_extent / 8.0 }, count)];

    let bindings = Bindings { new_groups: groups, members: Members::Cells { lights, cell_starts } };
    graph.pass("group lights by cell").compute(bindings, constants, level(set.unbounded_cells));
    for depth in (0..set.unbounded_cells.ilog2()).rev() {
        let bindings = Bindings { new_groups: groups, members: Members::Children { groups } };
        graph.pass("merge light groups").compute(bindings, constants, level(1 << depth));
    }
    Groups { groups, cell_starts }
}

pub(super) fn select_lightcuts(
    graph: &mut Graph,
    band: &Band,
    plan: &LightPlan,
    (Groups { groups, cell_starts }, materials): (Groups, &[Material]),
    (levels, allowance): ([Clusters; 3], UniformId),
) -> Lightcuts {
    let Band { setup, frame, counters, .. } = *band;
    let clusters = levels.into_iter().find(|it| it.tiles == plan.lightcut_tiles).unwrap_or(levels[2]).bounds;
    let count = plan.lightcut_tiles.cluster_count();
    let lightcuts = graph.buffer_of::<Lightcut>("lightcuts", count);
    let entries = graph.buffer_of::<u32>("lightcut entries", plan.budget.lightcut_entries);
    let bounds = BsdfBounds::of(materials, &setup.scene.render);
    let highlights = graph.uniforms(&bounds.highlights);
    let constants = Constants { has_sheen: bounds.highlights.sheen > 0.0, ..setup.team_constants(16) };
    let work = Work(4 * u64::from((6 * plan.set.unbounded_cells).min(MOST_STEPS)));
    graph.pass("select lightcuts").work(work).compute(
        shaders::select_lightcuts::Bindings {
            frame,
            allowance,
            highlights,
            groups,
            cell_starts,
            clusters,
            lightcuts,
            entries,
            counters,
        },
        constants,
        [(lightcut_constants(setup, plan, &bounds), count * constants.team_size)],
    );
    Lightcuts { groups, lightcuts, lightcut_entries: entries }
}

fn lightcut_constants(setup: &Setup, plan: &LightPlan, bounds: &BsdfBounds) -> LightcutConstants {
    let (scene, LightPlan { set: lights, budget, .. }) = (setup.scene, plan);
    let [curve_weight, grain_weight, lobe_weight, cone_weight, horizon_weight, mixture_weight] = *WEIGHTS;
    // In sixteenths, for near and for far entries.
    let [usual_groups, usual_runs] = match setup.constants {
        Constants { shares_far_lights: false, .. } => [UVec2::new(13, 0), UVec2::new(3, 0)],
        Constants { has_spots: true, .. } => [UVec2::new(7, 5), UVec2::new(3, 1)],
        _ => [UVec2::new(2, 10), UVec2::new(2, 2)],
    };
    LightcutConstants {
        curve_weight,
        grain_weight,
        lobe_weight,
        cone_weight,
        horizon_weight,
        mixture_weight,
        usual_groups: usual_groups * budget.usual_lightcut / 16,
        usual_runs: usual_runs * budget.usual_lightcut / 16,
        tile_size: plan.lightcut_tiles.size as f32,
        cell_count: lights.unbounded_cells,
        capacity: budget.lightcut_entries,
        allowed_levels: if is_approximated(scene) { scene.render.light_error } else { 0.0 },
        ambient: bounds.ambient,
        diffuse: bounds.diffuse,
        end_light: lights.unbounded.end(),
        keeps_lights_behind: setup.request.keeps_lights_behind.into(),
    }
}
