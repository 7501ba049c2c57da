//! Fills the light buffer: listed lights come from the host, and swarms are made on the device.

use super::sort_swarms::{Sorted, over_lights};
use super::{FrameGraph, Shared, VEC4, workgroups};
use crate::graph::{BufferId, LARGEST_BINDING};
use crate::render::layout::{GpuLight, SwarmConstants};
use crate::render::shaders;

const LIGHT_BYTES: u64 = size_of::<GpuLight>() as u64;
/// The lights that one pass writes: the largest power of two that one binding shows.
const WINDOW: u32 = 1 << (LARGEST_BINDING / LIGHT_BYTES).ilog2();

pub(in crate::render) fn place_lights<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    sorted_by: Sorted,
) -> BufferId {
    let set = &shared.input.lights;
    let lights = graph.buffer("lights", u64::from(set.total().max(1)) * LIGHT_BYTES, VEC4);
    graph.pass("upload lights").fills(lights).transfer(move |pass| {
        set.listed.iter().try_for_each(|(first, listed)| pass.upload(lights, *first, listed))
    });

    for window_first in (0..set.total()).step_by(WINDOW as usize) {
        let within_window = |swarms: &[SwarmConstants]| -> Vec<_> {
            let clip = |swarm: &SwarmConstants| {
                let (begin, end) = (swarm.begin.max(window_first), swarm.end.min(window_first + WINDOW));
                (begin < end).then(|| over_lights(SwarmConstants { begin, end, window_first, ..*swarm }))
            };
            swarms.iter().filter_map(clip).collect()
        };
        let offset = u64::from(window_first) * LIGHT_BYTES;
        let (unsorted, sorted) = (within_window(&set.unsorted_swarms), within_window(&set.sorted_swarms));
        if !unsorted.is_empty() {
            let pass = graph.pass("move swarms").writes_from(0, lights, offset);
            pass.compute(shared.pipeline(&shaders::MOVE_SWARMS_COMP), unsorted);
        }
        if !sorted.is_empty() {
            let pass =
                graph.pass("move swarms").writes_from(0, lights, offset).reads_texels(1, sorted_by.order);
            pass.compute(shared.pipeline(&shaders::MOVE_SWARMS_COMP_SORTED), sorted);
        }
    }
    lights
}

pub(in crate::render) fn count_lights_in_view<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    lights: BufferId,
) {
    let ranged = shared.input.lights.ranged;
    let pass = graph
        .pass("count lights in view")
        .uniforms(0, shared.uniforms)
        .reads_texels(1, lights)
        .writes(2, shared.counters);
    pass.compute(super::general(&shaders::COUNT_IN_VIEW_COMP), [(ranged, workgroups(ranged.count, 64 * 32))]);
}
