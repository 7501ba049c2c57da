//! Finds which lights each opaque sample sees, a whole tile at a time.

use super::cones::{ConeBuffers, trace_cones};
use super::queues::{capacities, size_queue};
use crate::graph::{BufferId, Graph, ImageId, UniformId};
use crate::render::budget::Queue;
use crate::render::common::{Band, Output};
use crate::render::geometry::{Prepass, RayStarts};
use crate::render::lights::FoundLights;
use crate::render::shaders::{
    self, Packet, Pair, PairCapacity, PairList, PausedRay, Penumbra, RayPass, drop_blocked, list_pairs,
    trace_rays, trace_shafts,
};
use crate::vulkan::Work;

/// A shaft gives up after 24 steps for each receiver. For a single ray the figure is a generous mean.
const WORK_PER_RECEIVER: u64 = 48;
const WORK_PER_RAY: Work = Work(1024);
/// As many as a GPU's thread has registers for; see `trace_shafts.comp`.
const RECEIVERS_PER_THREAD: u32 = 16;

/// See `packet.glsl`.
#[derive(Clone, Copy)]
pub(in crate::render) struct Packets {
    pub ray_origins: ImageId,
    ray_facets: ImageId,
    pub packets: BufferId,
    clusters: BufferId,
    count: u32,
}

#[derive(Clone, Copy)]
pub(in crate::render) struct TracedPairs {
    pub pair_lists: BufferId,
    pub pairs: BufferId,
    pub penumbrae: BufferId,
    pub coverages: BufferId,
}

/// `None` if the frame traces no shafts.
pub(in crate::render) fn bound_packets(
    graph: &mut Graph,
    band: &Band,
    prepass: Option<Prepass>,
    lights: FoundLights,
) -> Option<Packets> {
    let (RayStarts { ray_origins, ray_facets }, fine) = (prepass?.ray_starts?, lights.clusters?);
    let sheets = fine.tiles.count.element_product() * band.setup.options.msaa.samples();
    let (packets, clusters) = (graph.buffer_of::<Packet>("shadow packets", 2 * sheets), fine.bounds);
    graph.pass("shadows: bound packets").compute(
        shaders::bound_packets::Bindings {
            frame: band.frame,
            ray_origins,
            ray_facets,
            clusters,
            new_packets: packets,
        },
        band.setup.constants,
        [((), sheets)],
    );
    Some(Packets { ray_origins, ray_facets, packets, clusters, count: 2 * sheets })
}

/// For one `batch` of the lights.
pub(in crate::render) fn trace_pairs(
    graph: &mut Graph,
    band: &Band,
    (batch, found): (UniformId, FoundLights),
    (bvh, alpha_masks): (BufferId, BufferId),
    Packets { ray_origins, ray_facets, packets, clusters, count }: Packets,
) -> TracedPairs {
    let &Band { setup, frame, counters, .. } = band;
    let FoundLights {
        plan, lights, cluster_lists, list_entries, groups, lightcuts, lightcut_entries, ..
    } = found;
    let (budget, constants, receivers) = (plan.budget, setup.constants, plan.tiles.size.pow(2));

    let (most_pairs, most_rays) = (budget.capacity(Queue::Pairs), budget.capacity(Queue::Rays));
    let pairs = graph.buffer_of::<Pair>("shadow pairs", most_pairs);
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
        [(PairCapacity { capacity: most_pairs }, count)],
    );

    let in_teams = setup.team_constants(receivers / RECEIVERS_PER_THREAD);
    let work = Work(WORK_PER_RECEIVER * u64::from(receivers / in_teams.team_size));
    let queue = size_queue(graph, band, budget, Queue::Pairs, in_teams.team_size, work);
    let rays = graph.buffer_of::<u32>("shadow rays", most_rays + budget.capacity(Queue::Cones));
    let room = capacities(graph, budget);
    let penumbrae =
        graph.buffer_of::<Penumbra>("penumbrae", if constants.has_sizes { most_pairs } else { 1 });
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
            ray_facets,
            pairs,
            traced_pairs,
            rays,
            penumbrae,
            counters,
            groups,
        },
        in_teams,
        most_pairs * in_teams.team_size,
        queue,
    );
    if constants.has_sizes {
        trace_cones(
            graph,
            band,
            found,
            ConeBuffers { bvh, alpha_masks, ray_origins, ray_facets, pairs, penumbrae, rays },
        );
    }

    let queue = size_queue(graph, band, budget, Queue::Rays, 1, WORK_PER_RAY);
    let most_paused = if budget.ray_passes > 1 { most_rays } else { 1 };
    let paused_rays = graph.buffer_of::<PausedRay>("paused shadow rays", most_paused);
    for index in 0..budget.ray_passes {
        let ray_pass = graph.uniforms(&RayPass { index, count: budget.ray_passes });
        graph.pass("shadows: trace rays").work(WORK_PER_RAY).compute_indirect(
            trace_rays::Bindings {
                frame,
                ray_pass,
                paused_rays,
                queue,
                lights,
                bvh,
                alpha_masks,
                ray_origins,
                ray_facets,
                packets,
                rays,
                traced_pairs,
                counters,
                groups,
            },
            constants,
            most_rays,
            queue,
        );
    }
    if setup.output != Output::ShadowCounts {
        let bindings = drop_blocked::Bindings { frame, lights, pair_lists, traced_pairs, penumbrae };
        graph.pass("shadows: drop blocked pairs").work(listing).compute(bindings, constants, [((), count)]);
    }
    TracedPairs { pair_lists, pairs, penumbrae, coverages: rays }
}
