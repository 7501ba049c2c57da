//! Glare, as a mix of blurs an octave apart (Jimenez, "Next Generation Post Processing in Call of Duty").

use super::Hdr;
use crate::graph::{Graph, ImageId};
use crate::render::common::{Output, Setup, fill};
use crate::render::shaders::resample_bloom::{Bindings, Direction};
use crate::render::shaders::{BloomSource, BloomStep, gather_bloom};
use crate::vulkan::ImageDesc;

/// The widest blur is that of a level with at least this many texels along its shorter side.
const COARSEST_SIDE: u32 = 8;

pub(in crate::render) fn has_bloom(setup: &Setup) -> bool {
    let shows_light = setup.output == Output::Radiance && !setup.measures_lux();
    setup.scene.render.bloom > 0.0 && shows_light && setup.options.size.max_element() > 1
}

/// The light of all the picture's `bands`, spread out, at half its size. Each octave has an equal share.
pub(in crate::render) fn bloom(graph: &mut Graph, setup: &Setup, bands: &[Hdr]) -> Option<ImageId> {
    if !has_bloom(setup) {
        return None;
    }
    let (size, constants) = (setup.options.size, setup.constants);
    let coarsest = (size.min_element() / COARSEST_SIDE).max(2).ilog2();
    let desc = ImageDesc { mip_levels: coarsest + 1, ..ImageDesc::new(size, setup.light_format()) };
    let blurs = graph.image("bloom blurs", desc, None);
    let sums = graph.image("bloom sums", ImageDesc { mip_levels: coarsest, ..desc.of_level(1) }, None);
    let step = |fine: u32| BloomStep {
        fine_size: desc.of_level(fine).size.as_vec2(),
        coarse_size: desc.of_level(fine + 1).size.as_vec2(),
        own_share: ((coarsest + 1 - fine) as f32).recip(),
    };

    for &Hdr { band, image: light, first_row } in bands {
        let program = (gather_bloom::Bindings { light }, constants, BloomSource { first_row });
        fill(graph, "bloom: gather", (blurs.level(0), Some(band.rows)), program);
    }
    for fine in 0..coarsest {
        let bindings = Bindings { source: blurs.level(fine), direction: Direction::Down {} };
        fill(graph, "bloom: down", (blurs.level(fine + 1), None), (bindings, constants, step(fine)));
    }
    Some((1..coarsest).rev().fold(blurs.level(coarsest), |source, fine| {
        let bindings = Bindings { source, direction: Direction::Up { own_blur: blurs.level(fine) } };
        fill(graph, "bloom: up", (sums.level(fine - 1), None), (bindings, constants, step(fine)));
        sums.level(fine - 1)
    }))
}
