//! Finds which lights each opaque sample sees, a whole tile at a time.

use crate::graph::{BufferId, Graph, ImageId, UniformId, threads_per_dispatch};
use crate::render::common::{Band, Output};
use crate::render::geometry::Prepass;
use crate::render::lights::FoundLights;
use crate::render::shaders::size_dispatches::Items;
use crate::render::shaders::{
    self, Packet, Pair, PairCapacity, PairList, QueueCapacity, RayCapacity, drop_blocked, list_pairs,
    size_dispatches, trace_rays, trace_shafts,
};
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

/// `None` if the frame traces no shafts.
pub(in crate::render) fn bound_packets(
    graph: &mut Graph,
    band: &Band,
    prepass: Option<Prepass>,
    lights: FoundLights,
) -> Option<Packets> {
    let (ray_origins, fine) = (prepass?.ray_origins?, lights.clusters?);
    let sheets = fine.tiles.count.element_product() * band.setup.options.msaa.samples();
    let (packets, clusters) = (graph.buffer_of::<Packet>("shadow packets", 2 * sheets), fine.bounds);
    graph.pass("shadows: bound packets").compute(
        shaders::bound_packets::Bindings { frame: band.frame, ray_origins, clusters, new_packets: packets },
        band.setup.constants,
        [((), sheets)],
    );
    Some(Packets { ray_origins, packets, clusters, count: 2 * sheets })
}

/// For one `batch` of the lights.
pub(in crate::render) fn trace_pairs(
    graph: &mut Graph,
    band: &Band,
    (batch, found): (UniformId, FoundLights),
    (bvh, alpha_masks): (BufferId, BufferId),
    Packets { ray_origins, packets, clusters, count }: Packets,
) -> TracedPairs {
    let &Band { setup, frame, counters, .. } = band;
    let FoundLights {
        plan, lights, cluster_lists, list_entries, groups, lightcuts, lightcut_entries, ..
    } = found;
    let (budget, constants, receivers) = (plan.budget, setup.constants, u64::from(plan.tiles.size).pow(2));

    let pairs = graph.buffer_of::<Pair>("shadow pairs", budget.pairs);
    let pair_lists = graph.buffer_of::<PairList>("shadow pair lists", count);
    // A packet goes through its lights twice, where each of its receivers would once.
    let listing = Work(2 * budget.batch_work.0.div_ceil(band.pixels().into()));
    graph.pass("shadows: list pairs").work(listing).compute(
        list_pairs::Bindings {
            frame,
            batch,
            lights,
            cluster_lists,
            list_entries,
            groups,
            lightcuts,
            lightcut_entries,
            clusters,
            packets,
            new_pairs: pairs,
            pair_lists,
            counters,
        },
        constants,
        [(PairCapacity { capacity: budget.pairs }, count)],
    );

    let work = Work(WORK_PER_RECEIVER * receivers);
    let queue = size_queue(graph, band, Items::Pairs {}, budget.pairs, work);
    let (rays, room) = (
        graph.buffer_of::<u32>("shadow rays", budget.rays),
        graph.uniforms(&RayCapacity { capacity: budget.rays }),
    );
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
            groups,
        },
        constants,
        budget.pairs,
        queue,
    );

    let queue = size_queue(graph, band, Items::Rays {}, budget.rays, WORK_PER_RAY);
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
            groups,
        },
        constants,
        budget.rays,
        queue,
    );
    if setup.output != Output::ShadowCounts {
        let bindings = drop_blocked::Bindings { frame, lights, pair_lists, traced_pairs };
        graph.pass("shadows: drop blocked pairs").work(listing).compute(bindings, constants, [((), count)]);
    }
    TracedPairs { pair_lists, pairs }
}

/// The dispatches for as many `items` as the passes before have counted.
fn size_queue(graph: &mut Graph, band: &Band, items: Items, capacity: u32, work: Work) -> BufferId {
    let per_dispatch = threads_per_dispatch(work, band.setup.device.per_submission);
    let name = if matches!(items, Items::Pairs {}) { "shaft dispatches" } else { "ray dispatches" };
    let dispatches = graph.buffer_of::<[u32; 4]>(name, 1 + capacity.div_ceil(per_dispatch));
    graph.pass("shadows: size dispatches").compute(
        size_dispatches::Bindings { counters: band.counters, dispatches, items },
        band.setup.constants,
        [(QueueCapacity { capacity, per_dispatch }, 1)],
    );
    dispatches
}
