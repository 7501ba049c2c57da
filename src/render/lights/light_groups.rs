//! Lights with no range: a tree of groups over them, and for each cluster a lightcut through that tree.

use glam::UVec2;

use super::clusters::Clusters;
use super::demands::Demands;
use super::group_weights::WEIGHTS;
use super::sort_swarms::Sorted;
use crate::graph::BufferId;
use crate::render::input::{FAN_OUT, FrameInput, is_approximated};
use crate::render::shaders::group_lights::{Bindings, Members};
use crate::render::shaders::{self, Constants, GroupLevel, LightGroup, Lightcut, LightcutConstants};
use crate::render::shared::{FrameGraph, Shared};
use crate::vulkan::Work;

/// On a GPU, a thread of `select_lightcuts.comp` takes at most this many steps, of about four evaluations each.
const MOST_STEPS: u32 = 18_000;

#[derive(Clone, Copy)]
pub(in crate::render) struct Groups {
    groups: BufferId,
    cell_starts: BufferId,
}

#[derive(Clone, Copy)]
pub(in crate::render) struct Lightcuts {
    pub groups: BufferId,
    /// One for each cluster of the frame's `lightcut_tiles`.
    pub lightcuts: BufferId,
    pub lightcut_entries: BufferId,
}

pub(in crate::render) fn group_lights(
    graph: &mut FrameGraph,
    input: &FrameInput,
    lights: BufferId,
    Sorted { cell_starts, .. }: Sorted,
) -> Groups {
    let (set, constants) = (&input.lights, input.constants());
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

pub(in crate::render) fn select_lightcuts(
    graph: &mut FrameGraph,
    shared: &Shared,
    Groups { groups, cell_starts }: Groups,
    levels: [Clusters; 3],
) -> Lightcuts {
    let &Shared { input, frame, counters, .. } = shared;
    let clusters = levels.into_iter().find(|it| it.tiles == input.lightcut_tiles).unwrap_or(levels[2]).bounds;
    let count = input.lightcut_tiles.cluster_count();
    let lightcuts = graph.buffer_of::<Lightcut>("lightcuts", count);
    let entries = graph.buffer_of::<u32>("lightcut entries", input.budget.lightcut_entries);
    let constants = input.team_constants(16);
    let work = Work(4 * u64::from((6 * input.lights.unbounded_cells).min(MOST_STEPS)));
    graph.pass("select lightcuts").work(work).compute(
        shaders::select_lightcuts::Bindings {
            frame,
            groups,
            cell_starts,
            clusters,
            lightcuts,
            entries,
            counters,
        },
        constants,
        [(lightcut_constants(input), count * constants.team_size)],
    );
    Lightcuts { groups, lightcuts, lightcut_entries: entries }
}

fn lightcut_constants(input: &FrameInput) -> LightcutConstants {
    let FrameInput { scene, lights, budget, .. } = input;
    let Demands { ambient, diffuse, specular, f90_specular, shininesses } = Demands::of(&input.materials);
    let exposure = scene.render.exposure;
    let [curve_weight, grain_weight, lobe_weight, cone_weight, horizon_weight, mixture_weight] = *WEIGHTS;
    // In sixteenths, for near and for far entries.
    let [usual_groups, usual_runs] = match input.constants() {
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
        tile_size: input.lightcut_tiles.size as f32,
        cell_count: lights.unbounded_cells,
        capacity: budget.lightcut_entries,
        allowed_levels: if is_approximated(scene) { scene.render.light_error } else { 0.0 },
        ambient: exposure * ambient,
        diffuse: exposure * diffuse,
        specular: exposure * specular,
        f90_specular: exposure * f90_specular,
        least_shininess: shininesses.iter().copied().reduce(f32::min).unwrap_or(1.0),
        most_shininess: shininesses.iter().copied().reduce(f32::max).unwrap_or(1.0),
        end_light: lights.unbounded.end(),
        shaded_groups: budget.in_all(budget.groups),
        shaded_runs: budget.in_all(budget.run_slots) / FAN_OUT,
        shaded_lights: budget.in_all(budget.lights),
        keeps_lights_behind: input.request.keeps_lights_behind.into(),
    }
}
