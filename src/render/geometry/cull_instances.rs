//! Finds the instances of meshes that are hidden behind nearer ones, from nothing in every frame.

use glam::Vec3;

use super::GeometryPlan;
use super::drawing::{Drawing, Geometry, ShadingWork};
use super::draws::{DrawCall, Instance, Slot};
use super::gpu_scene::{GeometryBuffers, Survivors};
use super::skin_vertices::skin_vertices;
use crate::graph::{BufferId, Graph, LARGEST_BINDING};
use crate::render::common::{Band, Texel, texel};
use crate::render::shaders::bound_depths::{self, Level};
use crate::render::shaders::{
    Constants, DEPTH_TILE_SIDE, INSTANCES_PER_THREAD, InstanceCulling, MOST_DEPTH_TILES, THREADS_PER_CALL,
    cull_instances, occluder_depths,
};
use crate::scene::Bounds;
use crate::vulkan::{Blend, DepthTest, Work};

const WORK_PER_THREAD: Work = Work((INSTANCES_PER_THREAD * MOST_DEPTH_TILES) as u64);
const _: () = assert!(Slot::WINDOW as u64 * size_of::<Instance>() as u64 <= LARGEST_BINDING);

/// Skins the meshes and uploads the instances. Both last until an object changes.
pub(in crate::render) fn place_geometry<'a>(
    graph: &mut Graph<'a>,
    plan: &'a GeometryPlan<'a>,
) -> Geometry<'a> {
    let list = plan.list;
    let skinned_vertices = skin_vertices(graph, list);
    let transforms = graph.persistent_buffer("instance transforms", size_of_val(&list.instances[..]) as u64);
    let pass = graph.pass("upload instances").version(list.version).fills(transforms);
    pass.transfer(move |pass| pass.upload(transforms, 0, &list.instances));
    Geometry { plan, buffers: GeometryBuffers { transforms, skinned_vertices, survivors: None } }
}

/// Occlusion culling, unless the scene is too light to gain by it.
pub(in crate::render) fn cull_instances<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    geometry: Geometry<'a>,
) -> Geometry<'a> {
    let survivors = find_survivors(graph, band, geometry);
    Geometry { buffers: GeometryBuffers { survivors, ..geometry.buffers }, ..geometry }
}

fn find_survivors<'a>(graph: &mut Graph<'a>, band: &Band<'a>, geometry: Geometry<'a>) -> Option<Survivors> {
    let (plan, frame) = (geometry.plan, band.frame);
    let occluders = plan.calls.occluders.as_ref()?;
    let drawing = Drawing {
        name: "occluder depths",
        is_transparent: false,
        colors: &[],
        depth: DepthTest::Nearest,
        blend: Blend::Replace,
        constants: Constants::default(),
        shading: ShadingWork::unlit(band),
    };
    drawing.add_calls(graph, band, geometry, occluder_depths::Bindings { frame }, occluders);
    let [fine_depths, coarse_depths] = bound_depths(graph, band);

    let culled = Vec::from_iter(plan.calls.opaque.iter().filter_map(|call| Some((call, call.slot?))));
    let places = culled.last().map_or(0, |(call, slot)| slot.first + call.instances.len() as u32);
    let survivors = Survivors {
        transforms: graph.buffer_of::<Instance>("visible instances", places),
        commands: graph.buffer_of::<[Texel; 2]>("draw commands", culled.len() as u32),
    };
    let (calls, table) =
        (graph.buffer_of::<[Texel; 4]>("draw calls", culled.len() as u32), culled.iter().map(texels));
    let table = Vec::from_iter(table);
    graph.pass("upload draw calls").fills(calls).transfer(move |pass| pass.upload(calls, 0, &table));

    for window in 0..places.div_ceil(Slot::WINDOW).max(1) {
        let before =
            |window: u32| culled.partition_point(|(_, slot)| slot.first / Slot::WINDOW < window) as u32;
        let (picture, first_row) = (band.setup.options.size.as_vec2(), band.rows.first_row as f32);
        let offset = u64::from(window * Slot::WINDOW) * size_of::<Instance>() as u64;
        let bindings = cull_instances::Bindings {
            frame,
            calls,
            instances: geometry.buffers.transforms,
            fine_depths,
            coarse_depths,
            survivors: survivors.transforms.starting_at(offset),
            commands: survivors.commands,
            counters: band.counters,
        };
        let threads = THREADS_PER_CALL * (before(window + 1) - before(window));
        let runs = [(InstanceCulling { picture, first_row, first_call: before(window) }, threads)];
        graph.pass("cull instances").work(WORK_PER_THREAD).compute(bindings, Constants::default(), runs);
    }
    Some(survivors)
}

/// The farthest depth in each fine tile, and in each coarse one.
fn bound_depths(graph: &mut Graph, band: &Band) -> [BufferId; 2] {
    let mut bound = |name, side: u32, level| {
        let tiles = ((band.rows.size + side - 1) / side).element_product();
        let farthest = graph.buffer_of::<f32>(name, tiles);
        let bindings = bound_depths::Bindings { frame: band.frame, farthest, level };
        graph.pass("bound depths").compute(bindings, Constants::default(), [((), tiles)]);
        farthest
    };
    let fine_depths = bound("fine depths", DEPTH_TILE_SIDE, Level::Pixels { depths: band.depth });
    [fine_depths, bound("coarse depths", DEPTH_TILE_SIDE.pow(2), Level::Tiles { fine_depths })]
}

fn texels((call, slot): &(&DrawCall, Slot)) -> [Texel; 4] {
    let (mesh, Bounds { min, max }) = (call.draw.mesh_bounds, call.draw.bounds);
    // The host rounded these corners where they lie in the world.
    let rounding: Vec3 = 1e-6 * min.abs().max(max.abs());
    [
        texel(mesh.min, call.instances.start),
        texel(mesh.max, call.instances.len() as u32),
        texel(min - rounding, slot.first % Slot::WINDOW),
        texel(max + rounding, call.corner_count() as u32),
    ]
}
