//! Each pass of the shadows queues work for the next, which the device then dispatches by itself.

use crate::graph::{BufferId, Graph, UniformId, threads_per_dispatch};
use crate::render::budget::{Budget, Queue};
use crate::render::common::Band;
use crate::render::shaders::{QueueCapacities, QueueCapacity, size_dispatches};
use crate::vulkan::Work;

pub(super) fn capacities(graph: &mut Graph, budget: Budget) -> UniformId {
    graph.uniforms(&QueueCapacities { capacities: budget.queues })
}

/// The dispatches for as many items as the passes before have queued, with a team of threads for each.
pub(super) fn size_queue(
    graph: &mut Graph,
    band: &Band,
    budget: Budget,
    queue: Queue,
    team_size: u32,
    work: Work,
) -> BufferId {
    let (capacity, per_dispatch) =
        (budget.capacity(queue), threads_per_dispatch(work, band.setup.device.per_submission));
    let name = match queue {
        Queue::Pairs => "shaft dispatches",
        Queue::Rays => "ray dispatches",
        Queue::Cones => "cone dispatches",
        Queue::SampledCones => "sampling dispatches",
    };
    let dispatches = graph.buffer_of::<[u32; 4]>(name, 1 + (capacity * team_size).div_ceil(per_dispatch));
    graph.pass("shadows: size dispatches").compute(
        size_dispatches::Bindings { counters: band.counters, dispatches },
        band.setup.constants,
        [(QueueCapacity { queue: queue as u32, capacity, team_size, per_dispatch }, 1)],
    );
    dispatches
}
