//! Finds which lights each opaque sample sees, a whole tile at a time.

use crate::graph::{BufferId, ImageId, UniformId, threads_per_dispatch};
use crate::render::input::Output;
use crate::render::lights::{Clusters, LightLists, Lightcuts};
use crate::render::shaders::list_pairs::Culling;
use crate::render::shaders::size_dispatches::Items;
use crate::render::shaders::{
    self, Packet, Pair, PairCapacity, PairList, QueueCapacity, RayCapacity, drop_blocked, list_pairs,
    size_dispatches, trace_rays, trace_shafts,
};
use crate::render::shared::{FrameGraph, Shared};
use crate::vulkan::Work;

/// A shaft gives up after 24 steps for each receiver. A single ray never does, so its figure is a generous mean.
const WORK_PER_RECEIVER: u64 = 48;
const WORK_PER_RAY: Work = Work(1024);

/// See `packet.glsl`.
#[derive(Clone, Copy)]
pub(in crate::render) struct Packets {
    pub ray_origins: ImageId,
    pub packets: BufferId,
    clusters: BufferId,
    count: u32,
}

#[derive(Clone, Copy)]
pub(in crate::render) struct TracedPairs {
    pub pair_lists: BufferId,
    pub pairs: BufferId,
}

pub(in crate::render) fn bound_packets(
    graph: &mut FrameGraph,
    shared: &Shared,
    ray_origins: ImageId,
    fine: Clusters,
) -> Packets {
    let sheets = fine.tiles.count.element_product() * shared.input.options.msaa.samples();
    let (packets, clusters) = (graph.buffer_of::<Packet>("shadow packets", 2 * sheets), fine.bounds);
    graph.pass("shadows: bound packets").compute(
        shaders::bound_packets::Bindings { frame: shared.frame, ray_origins, clusters, new_packets: packets },
        shared.input.constants(),
        [((), sheets)],
    );
    Packets { ray_origins, packets, clusters, count: 2 * sheets }
}

/// For one `batch` of the `lights`. `cuts` are given only if groups cast shadows.
pub(in crate::render) fn trace_pairs(
    graph: &mut FrameGraph,
    shared: &Shared,
    (batch, lights): (UniformId, BufferId),
    (lists, lightcuts): (Option<LightLists>, Option<Lightcuts>),
    (bvh, alpha_masks): (BufferId, BufferId),
    Packets { ray_origins, packets, clusters, count }: Packets,
) -> TracedPairs {
    let &Shared { input, frame, counters, .. } = shared;
    let (budget, constants, receivers) =
        (input.budget, input.constants(), u64::from(input.tiles.size).pow(2));

    let pairs = graph.buffer_of::<Pair>("shadow pairs", budget.pairs);
    let pair_lists = graph.buffer_of::<PairList>("shadow pair lists", count);
    let culling = match (lists, lightcuts) {
        (None, _) => Culling::Unculled {},
        (Some(LightLists { cluster_lists, list_entries }), None) => {
            Culling::Clustered { cluster_lists, list_entries }
        }
        (
            Some(LightLists { cluster_lists, list_entries }),
            Some(Lightcuts { groups, lightcuts, lightcut_entries }),
        ) => Culling::Grouped { cluster_lists, list_entries, groups, lightcuts, lightcut_entries },
    };
    let pixels = u64::from(shared.band.size.element_product());
    let listing = Work(2 * budget.shading_work(&input.load).0 / pixels);
    graph.pass("shadows: list pairs").work(listing).compute(
        list_pairs::Bindings {
            frame,
            batch,
            lights,
            clusters,
            packets,
            new_pairs: pairs,
            pair_lists,
            counters,
            culling,
        },
        constants,
        [(PairCapacity { capacity: budget.pairs }, count)],
    );

    let work = Work(WORK_PER_RECEIVER * receivers);
    let queue = size_queue(graph, shared, Items::Pairs {}, budget.pairs, work);
    let (rays, room) = (
        graph.buffer_of::<u32>("shadow rays", budget.rays),
        graph.uniforms(&RayCapacity { capacity: budget.rays }),
    );
    let kinds = lightcuts
        .map_or(trace_shafts::Kinds::Single {}, |it| trace_shafts::Kinds::Grouped { groups: it.groups });
    let traced_pairs = pairs;
    graph.pass("shadows: trace shafts").work(work).compute_indirect(
        trace_shafts::Bindings {
            frame,
            room,
            queue,
            lights,
            bvh,
            packets,
            ray_origins,
            pairs,
            traced_pairs,
            rays,
            counters,
            kinds,
        },
        constants,
        budget.pairs,
        queue,
    );

    let queue = size_queue(graph, shared, Items::Rays {}, budget.rays, WORK_PER_RAY);
    let kinds =
        lightcuts.map_or(trace_rays::Kinds::Single {}, |it| trace_rays::Kinds::Grouped { groups: it.groups });
    graph.pass("shadows: trace rays").work(WORK_PER_RAY).compute_indirect(
        trace_rays::Bindings {
            frame,
            queue,
            lights,
            bvh,
            alpha_masks,
            ray_origins,
            rays,
            traced_pairs,
            counters,
            kinds,
        },
        constants,
        budget.rays,
        queue,
    );
    if input.output() != Output::ShadowCounts {
        let bindings = drop_blocked::Bindings { frame, lights, pair_lists, traced_pairs };
        graph.pass("shadows: drop blocked pairs").work(listing).compute(bindings, constants, [((), count)]);
    }
    TracedPairs { pair_lists, pairs }
}

/// The dispatches for as many `items` as the passes before have counted.
fn size_queue(graph: &mut FrameGraph, shared: &Shared, items: Items, capacity: u32, work: Work) -> BufferId {
    let per_dispatch = threads_per_dispatch(work, shared.input.device.per_submission);
    let name = if matches!(items, Items::Pairs {}) { "shaft dispatches" } else { "ray dispatches" };
    let dispatches = graph.buffer_of::<[u32; 4]>(name, 1 + capacity.div_ceil(per_dispatch));
    graph.pass("shadows: size dispatches").compute(
        size_dispatches::Bindings { counters: shared.counters, dispatches, items },
        shared.input.constants(),
        [(QueueCapacity { capacity, per_dispatch }, 1)],
    );
    dispatches
}
