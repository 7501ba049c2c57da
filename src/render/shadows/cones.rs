//! Finds how much of a light with a size each receiver in a penumbra sees.

use super::queues::{capacities, size_queue};
use crate::graph::{BufferId, Graph, ImageId};
use crate::render::budget::Queue;
use crate::render::common::Band;
use crate::render::lights::FoundLights;
use crate::render::shaders::{self, Constants, sample_cones};
use crate::vulkan::Work;

/// Both follow from the most steps that their shaders take.
const WORK_PER_CONE: Work = Work(1024);
const WORK_PER_SAMPLING_THREAD: Work = Work(2048);
const THREADS_PER_SAMPLED_CONE: u32 = 8;

pub(super) struct ConeBuffers {
    pub bvh: BufferId,
    pub alpha_masks: BufferId,
    pub ray_origins: ImageId,
    pub ray_facets: ImageId,
    pub pairs: BufferId,
    pub penumbrae: BufferId,
    /// Single rays, and then the cones, each of which is replaced by its coverage.
    pub rays: BufferId,
}

pub(super) fn trace_cones(graph: &mut Graph, band: &Band, found: FoundLights, buffers: ConeBuffers) {
    let &Band { setup, frame, counters, .. } = band;
    let FoundLights { plan, lights, groups, .. } = found;
    let ConeBuffers { bvh, alpha_masks, ray_origins, ray_facets, pairs, penumbrae, rays } = buffers;
    let (budget, traced_pairs) = (plan.budget, pairs);
    let room = capacities(graph, budget);
    let sampled_cones = graph.buffer_of::<u32>("sampled cones", budget.capacity(Queue::SampledCones));

    let queue = size_queue(graph, band, budget, Queue::Cones, 1, WORK_PER_CONE);
    graph.pass("shadows: trace cones").work(WORK_PER_CONE).compute_indirect(
        shaders::trace_cones::Bindings {
            penumbrae,
            frame,
            room,
            queue,
            lights,
            groups,
            bvh,
            ray_origins,
            ray_facets,
            pairs,
            traced_pairs,
            rays,
            sampled_cones,
            counters,
        },
        setup.constants,
        budget.capacity(Queue::Cones),
        queue,
    );

    let (team_size, work) = (THREADS_PER_SAMPLED_CONE, WORK_PER_SAMPLING_THREAD);
    let queue = size_queue(graph, band, budget, Queue::SampledCones, team_size, work);
    graph.pass("shadows: sample cones").work(work).compute_indirect(
        sample_cones::Bindings {
            frame,
            room,
            queue,
            lights,
            groups,
            bvh,
            alpha_masks,
            ray_origins,
            ray_facets,
            pairs,
            traced_pairs,
            sampled_cones,
            rays,
            counters,
        },
        Constants { team_size, ..setup.constants },
        budget.capacity(Queue::SampledCones) * team_size,
        queue,
    );
}
