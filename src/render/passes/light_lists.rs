//! Gives each cluster the list of the lights that may reach it, from coarse tiles down to fine ones.

use glam::UVec2;

use super::clusters::Clusters;
use super::light_groups::Cuts;
use super::{FrameGraph, Shared, UVEC2, UVEC4, VEC4, general, workgroups};
use crate::graph::{BufferId, PassBuilder};
use crate::render::gpu_scene::GpuScene;
use crate::render::layout::{FAN_OUT, ListLevel, Run, bytes};
use crate::render::shaders;

/// How a fragment finds its lights.
#[derive(Clone, Copy)]
pub(in crate::render) struct LightLists {
    /// One for each fine cluster.
    pub(super) lists: BufferId,
    pub(super) entries: BufferId,
    /// For the lights with no range, if they are grouped.
    pub cuts: Option<Cuts>,
}

/// The boxes around the sorted lights, and the buffer that all lists are in.
#[derive(Clone, Copy)]
struct Tree {
    leaves: BufferId,
    branches: BufferId,
    entries: BufferId,
}

pub(in crate::render) fn list_lights<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    lights: BufferId,
    [fine, middle, coarse]: [Clusters; 3],
) -> LightLists {
    let tree = bound_lights(graph, shared, lights);
    let level = list_level(graph, shared, tree, coarse);
    let (pass, mut lists) = list_pass(graph, shared, tree, coarse);
    let dispatch = (level, coarse.tiles.count.extend(coarse.tiles.layers));
    pass.reads_texels(7, tree.branches).compute(general(&shaders::LIST_LEAVES_COMP), [dispatch]);

    for clusters in [middle, fine] {
        let long_list = if clusters.tiles == fine.tiles { shared.input.budget.long_list } else { u32::MAX };
        let level = ListLevel {
            parent_tiles: clusters.tiles.parents().count,
            long_list,
            ..list_level(graph, shared, tree, clusters)
        };
        let (pass, narrowed) = list_pass(graph, shared, tree, clusters);
        let pass = pass.reads_texels(1, lights).reads_texels(7, lists).reads_texels(8, tree.entries);
        pass.compute(shared.pipeline(&shaders::NARROW_LISTS_COMP), [(level, clusters.tiles.workgroups())]);
        lists = narrowed;
    }
    LightLists { lists, entries: tree.entries, cuts: None }
}

fn listed_run(shared: &Shared) -> Run {
    let lights = &shared.input.lights;
    if lights.features.lists { lights.ranged } else { Run::default() }
}

fn bound_lights<'a>(graph: &mut FrameGraph<'a>, shared: &Shared<'a>, lights: BufferId) -> Tree {
    let run = listed_run(shared);
    let leaf_count = run.count.div_ceil(FAN_OUT);
    let branch_count = leaf_count.div_ceil(FAN_OUT);
    let mut boxes = |name, count: u32| graph.buffer(name, u64::from(count.max(1)) * bytes::LIGHT_BOX, VEC4);
    let (leaves, branches) = (boxes("leaf boxes", leaf_count), boxes("branch boxes", branch_count));
    let entries = graph.buffer(
        "light list entries",
        u64::from(leaf_count + shared.input.budget.entries) * bytes::ENTRY,
        UVEC2,
    );

    let pass = graph.pass("bound light leaves").reads_texels(0, lights).writes(1, leaves).writes(2, entries);
    pass.compute(general(&shaders::BOUND_LIGHTS_COMP_LEAVES), [(run, workgroups(leaf_count, 64))]);
    let pass = graph.pass("bound light branches").reads_texels(0, leaves).writes(1, branches);
    pass.compute(
        general(&shaders::BOUND_LIGHTS_COMP),
        [(Run { first: 0, count: leaf_count }, workgroups(branch_count, 64))],
    );
    Tree { leaves, branches, entries }
}

/// The bindings of `light_lists.glsl`, and the lists that the pass writes.
fn list_pass<'g, 'a>(
    graph: &'g mut FrameGraph<'a>,
    shared: &Shared<'a>,
    tree: Tree,
    Clusters { name, tiles, bounds }: Clusters,
) -> (PassBuilder<'g, 'a, GpuScene>, BufferId) {
    let lists = graph.buffer(
        &format!("{name} light lists"),
        u64::from(tiles.cluster_count()) * bytes::CLUSTER_LIST,
        UVEC4,
    );
    let pass = graph
        .pass(&format!("list {name} lights"))
        .writes(2, tree.entries)
        .writes(3, lists)
        .writes(4, shared.counters);
    (pass.reads_texels(5, bounds).reads_texels(6, tree.leaves), lists)
}

fn list_level(graph: &FrameGraph, shared: &Shared, tree: Tree, clusters: Clusters) -> ListLevel {
    let run = listed_run(shared);
    ListLevel {
        tiles: clusters.tiles.count,
        parent_tiles: UVec2::ZERO,
        first_light: run.first,
        light_count: run.count,
        capacity: (graph.size(tree.entries) / bytes::ENTRY) as u32,
        large_request: (1 << 30) / clusters.tiles.cluster_count(),
        long_list: u32::MAX,
        drops_lights_behind: u32::from(!shared.input.request.keeps_lights_behind),
    }
}
