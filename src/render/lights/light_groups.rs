//! Lights with no range: a tree of groups over them, and for each cluster a cut through that tree.

use glam::UVec2;

use super::clusters::Clusters;
use super::demands::Demands;
use super::group_weights::WEIGHTS;
use super::sort_swarms::Sorted;
use crate::graph::BufferId;
use crate::render::input::{FAN_OUT, FrameInput, is_approximated};
use crate::render::shaders::group_lights::{Bindings, Members};
use crate::render::shaders::{self, Constants, Cut, CutConstants, GroupLevel, LightGroup};
use crate::render::shared::{FrameGraph, Shared};
use crate::vulkan::Work;

/// On a GPU, a thread of `cut_groups.comp` takes at most this many steps, of about four evaluations each.
const MOST_STEPS: u32 = 18_000;

#[derive(Clone, Copy)]
pub(in crate::render) struct Groups {
    groups: BufferId,
    cell_starts: BufferId,
}

#[derive(Clone, Copy)]
pub(in crate::render) struct Cuts {
    pub groups: BufferId,
    /// One for each cluster of the frame's `cut_tiles`.
    pub cuts: BufferId,
    pub cut_entries: BufferId,
}

pub(in crate::render) fn group_lights(
    graph: &mut FrameGraph,
    input: &FrameInput,
    lights: BufferId,
    Sorted { cell_starts, .. }: Sorted,
) -> Groups {
    let (set, constants) = (&input.lights, input.constants());
    let groups = graph.buffer_of::<LightGroup>("light groups", 2 * set.rangeless_cells);
    let level = |count| [(GroupLevel { count, reference_distance: set.rangeless_extent / 8.0 }, count)];

    let bindings = Bindings { new_groups: groups, members: Members::Cells { lights, cell_starts } };
    graph.pass("group lights by cell").compute(bindings, constants, level(set.rangeless_cells));
    for depth in (0..set.rangeless_cells.ilog2()).rev() {
        let bindings = Bindings { new_groups: groups, members: Members::Children { groups } };
        graph.pass("merge light groups").compute(bindings, constants, level(1 << depth));
    }
    Groups { groups, cell_starts }
}

pub(in crate::render) fn cut_groups(
    graph: &mut FrameGraph,
    shared: &Shared,
    Groups { groups, cell_starts }: Groups,
    levels: [Clusters; 3],
) -> Cuts {
    let &Shared { input, frame, counters, .. } = shared;
    let clusters = levels.into_iter().find(|it| it.tiles == input.cut_tiles).unwrap_or(levels[2]).bounds;
    let count = input.cut_tiles.cluster_count();
    let cuts = graph.buffer_of::<Cut>("cuts", count);
    let entries = graph.buffer_of::<u32>("cut entries", input.budget.cut_entries);
    let constants = input.team_constants(16);
    let work = Work(4 * u64::from((6 * input.lights.rangeless_cells).min(MOST_STEPS)));
    graph.pass("cut light groups").work(work).compute(
        shaders::cut_groups::Bindings { frame, groups, cell_starts, clusters, cuts, entries, counters },
        constants,
        [(cut_constants(input), count * constants.team_size)],
    );
    Cuts { groups, cuts, cut_entries: entries }
}

fn cut_constants(input: &FrameInput) -> CutConstants {
    let FrameInput { scene, lights, budget, .. } = input;
    let Demands { ambient, diffuse, specular, grazing_specular, shininesses } = Demands::of(&input.materials);
    let exposure = scene.render.exposure;
    let [curve_weight, grain_weight, lobe_weight, cone_weight, horizon_weight, mixture_weight] = *WEIGHTS;
    // In sixteenths, for near and for far entries.
    let [usual_groups, usual_runs] = match input.constants() {
        Constants { shares_far_lights: false, .. } => [UVec2::new(13, 0), UVec2::new(3, 0)],
        Constants { has_spots: true, .. } => [UVec2::new(7, 5), UVec2::new(3, 1)],
        _ => [UVec2::new(2, 10), UVec2::new(2, 2)],
    };
    CutConstants {
        curve_weight,
        grain_weight,
        lobe_weight,
        cone_weight,
        horizon_weight,
        mixture_weight,
        usual_groups: usual_groups * budget.usual_cut / 16,
        usual_runs: usual_runs * budget.usual_cut / 16,
        tile_size: input.cut_tiles.size as f32,
        cell_count: lights.rangeless_cells,
        capacity: budget.cut_entries,
        allowed_levels: if is_approximated(scene) { scene.render.light_error } else { 0.0 },
        ambient: exposure * ambient,
        diffuse: exposure * diffuse,
        specular: exposure * specular,
        grazing_specular: exposure * grazing_specular,
        least_shininess: shininesses.iter().copied().reduce(f32::min).unwrap_or(1.0),
        most_shininess: shininesses.iter().copied().reduce(f32::max).unwrap_or(1.0),
        end_light: lights.rangeless.end(),
        shaded_groups: budget.in_all(budget.groups),
        shaded_runs: budget.in_all(budget.run_slots) / FAN_OUT,
        shaded_lights: budget.in_all(budget.lights),
        keeps_lights_behind: input.request.keeps_lights_behind.into(),
    }
}
