//! Fills the light buffer: listed lights come from the host, and swarms are made on the device.

use std::borrow::Cow;

use super::sort_swarms::Sorted;
use super::{LightSet, Modulations};
use crate::graph::{BufferId, Graph, LARGEST_BINDING};
use crate::render::common::{Band, Texel};
use crate::render::shaders::move_swarms::{self, Sorting};
use crate::render::shaders::{
    Constants, LIGHTS_PER_WINDOW, Light, Run, SwarmConstants, WHOLE_LIGHT, count_in_view,
};

const _: () = assert!(LIGHTS_PER_WINDOW as u64 * size_of::<Light>() as u64 <= LARGEST_BINDING);

const _: () = assert!(size_of::<Light>() == WHOLE_LIGHT as usize * size_of::<Texel>());

pub(super) fn place_lights<'a>(
    graph: &mut Graph<'a>,
    set: &'a LightSet,
    constants: Constants,
    sorted: Sorted,
) -> BufferId {
    let texels = constants.texels_per_light;
    let lights = graph.buffer_of::<Texel>("lights", set.total() * texels);
    let swarm_colors = graph.buffer_of::<[f32; 4]>("swarm colours", set.swarm_colors.len() as u32);
    graph.pass("upload lights").fills(lights).fills(swarm_colors).transfer(move |pass| {
        pass.upload(swarm_colors, 0, &set.swarm_colors)?;
        set.listed.iter().try_for_each(|(first, listed)| {
            pass.upload(lights, first * texels, &first_texels(listed, texels))
        })
    });

    for first in (0..set.total().max(1)).step_by(LIGHTS_PER_WINDOW as usize) {
        let within_window = |&(swarm, count): &(SwarmConstants, u32)| {
            let (begin, end) = (swarm.begin.max(first), (swarm.begin + count).min(first + LIGHTS_PER_WINDOW));
            // A swarm that is off still runs, so that switching it on builds no pipeline.
            (begin < end || (count, first) == (0, 0))
                .then(|| (SwarmConstants { begin, ..swarm }, end.saturating_sub(begin)))
        };
        let lights = lights.starting_at(u64::from(first * texels) * size_of::<Texel>() as u64);
        let sortings = [
            (Sorting::Unsorted {}, &set.unsorted_swarms),
            (Sorting::Sorted { order: sorted.order }, &set.sorted_swarms),
        ];
        for (sorting, swarms) in sortings {
            let runs: Vec<_> = swarms.iter().filter_map(within_window).collect();
            if !runs.is_empty() {
                let bindings = move_swarms::Bindings { lights, swarm_colors, sorting };
                graph.pass("move swarms").compute(bindings, constants, runs);
            }
        }
    }
    lights
}

/// `None` if no light has a profile or a slide. The pass runs only when they have changed.
pub(super) fn upload_modulations<'a>(
    graph: &mut Graph<'a>,
    modulations: &'a Modulations,
) -> Option<BufferId> {
    if modulations.is_empty() {
        return None;
    }
    let table = graph.persistent_buffer("profiles and slides", 4 * u64::from(modulations.words));
    let pass = graph.pass("upload profiles and slides").version(modulations.version).fills(table);
    pass.transfer(move |pass| modulations.write(|first, words| pass.upload(table, first, words)));
    Some(table)
}

fn first_texels(lights: &[Light], count: u32) -> Cow<'_, [Texel]> {
    let (all, whole) = (bytemuck::cast_slice::<_, Texel>(lights), WHOLE_LIGHT as usize);
    if count as usize == whole {
        return all.into();
    }
    let mut kept = Vec::with_capacity(lights.len() * count as usize);
    all.chunks_exact(whole).for_each(|light| kept.extend(light.iter().take(count as usize)));
    kept.into()
}

pub(super) fn count_lights_in_view(graph: &mut Graph, band: &Band, ranged: Run, lights: BufferId) {
    graph.pass("count lights in view").compute(
        count_in_view::Bindings { frame: band.frame, lights, counters: band.counters },
        band.setup.constants,
        [(ranged, ranged.count.div_ceil(32))],
    );
}
