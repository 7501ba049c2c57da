//! Lights with no range: a tree of groups over them, and for each cluster a cut through that tree.

use glam::Vec3;

use super::clusters::Clusters;
use super::sort_swarms::Sorted;
use super::{FrameGraph, Shared, UINT, UVEC4, VEC4, workgroups};
use crate::graph::BufferId;
use crate::render::frame_input::FrameInput;
use crate::render::layout::{CutConstants, GroupLevel, bytes};
use crate::render::{is_approximated, shaders};
use crate::scene::Material;
use crate::vulkan::ComputePipeline;

#[derive(Clone, Copy)]
pub(in crate::render) struct Cuts {
    pub(super) groups: BufferId,
    /// One for each fine cluster.
    pub(super) cuts: BufferId,
    pub(super) entries: BufferId,
}

pub(in crate::render) fn group_lights<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    lights: BufferId,
    sorted: Sorted,
) -> BufferId {
    let set = &shared.input.lights;
    let groups = graph.buffer("light groups", 2 * u64::from(set.open_cells) * bytes::LIGHT_GROUP, VEC4);
    let level =
        |count| [(GroupLevel { count, reference_distance: set.open_extent / 8.0 }, workgroups(count, 64))];

    let pass = graph.pass("group lights by cell").reads_texels(1, lights).writes(2, groups);
    pass.reads_texels(3, sorted.cell_starts)
        .compute(shared.pipeline(&shaders::GROUP_LIGHTS_COMP_CELLS), level(set.open_cells));
    for depth in (0..set.open_cells.ilog2()).rev() {
        let pass = graph.pass("merge light groups").reads_texels(0, groups).writes(2, groups);
        pass.compute(shared.pipeline(&shaders::GROUP_LIGHTS_COMP), level(1 << depth));
    }
    groups
}

pub(in crate::render) fn cut_groups<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    groups: BufferId,
    sorted: Sorted,
    clusters: Clusters,
) -> Cuts {
    let input = shared.input;
    let cuts = graph.buffer("cuts", u64::from(clusters.tiles.cluster_count()) * bytes::CUT, UVEC4);
    let entries = graph.buffer("cut entries", u64::from(input.budget.cut_entries) * bytes::CUT_ENTRY, UINT);
    let pass = graph
        .pass("cut light groups")
        .uniforms(0, shared.uniforms)
        .reads_texels(2, groups)
        .reads_texels(3, sorted.cell_starts);
    let pass =
        pass.reads_texels(4, clusters.bounds).writes(5, cuts).writes(6, entries).writes(7, shared.counters);
    let pipeline =
        ComputePipeline { shader: &shaders::CUT_GROUPS_COMP, constants: input.features().constants() };
    pass.compute(
        pipeline,
        [(CutConstants { tiles: clusters.tiles.count, ..cut_constants(input) }, clusters.tiles.workgroups())],
    );
    Cuts { groups, cuts, entries }
}

/// A cut is made before any material is known, so it allows for the most demanding of them.
fn cut_constants(input: &FrameInput) -> CutConstants {
    let FrameInput { scene, lights, budget, .. } = input;
    let lit = || input.materials.iter().filter(|material| !material.unlit);
    let most =
        |value: &dyn Fn(&Material) -> Vec3| lit().map(|it| value(it).max_element()).fold(0.0, f32::max);
    let diffuse = most(&|it| it.diffuse);
    // A highlight's error shows more on a darker material, where sRGB is steeper.
    let darkness = |it: &Material| (diffuse / it.diffuse.min_element().max(1e-6)).sqrt().clamp(1.0, 4.0);
    let shininesses = || lit().filter(|it| it.specular * it.reflectance != Vec3::ZERO).map(|it| it.shininess);
    CutConstants {
        tiles: Default::default(),
        cell_count: lights.open_cells,
        capacity: budget.cut_entries,
        allowed_levels: if is_approximated(scene) { scene.render.light_error } else { 0.0 },
        ambient: scene.render.exposure * most(&|it| it.ambient),
        diffuse: scene.render.exposure * diffuse,
        specular: scene.render.exposure * most(&|it| it.specular * it.reflectance * darkness(it)),
        least_shininess: shininesses().reduce(f32::min).unwrap_or(1.0),
        most_shininess: shininesses().reduce(f32::max).unwrap_or(1.0),
        end_light: lights.open.end(),
        batches: budget.batches,
        lights_per_batch: budget.lights_per_batch,
        drops_lights_behind: u32::from(!input.request.keeps_lights_behind),
    }
}
