//! Keeps the environment's table on the device. Its passes run only when the picture has changed.

use std::sync::LazyLock;

use super::layout::{self, BLURRED, FIRST_ALBEDO, FIRST_LEVEL_TEXEL, PICTURE, ROUGH, SMALL, Texel, pack};
use super::mixture;
use crate::graph::{BufferId, Graph};
use crate::render::common::no_table;
use crate::render::shaders::filter_environment::{Bindings, Method};
use crate::render::shaders::{Constants, FilterStep};
use crate::scene::microfacets::{ALBEDOS, alpha_of};
use crate::scene::{Environment, Scene, Shading};
use crate::vulkan::Work;

/// Rougher levels are wide enough to be summed over a whole, small level.
const MIXED_LEVELS: usize = 4;
/// Uploaded at once.
const CHUNK_TEXELS: usize = 1 << 18;

/// Physical shading needs its albedos even with no environment.
pub(in crate::render) fn filter_environment<'a>(graph: &mut Graph<'a>, scene: &'a Scene) -> BufferId {
    let picture = scene.environment.as_ref().map(Environment::picture);
    if picture.is_none() && scene.render.shading == Shading::Phong {
        return no_table(graph);
    }
    let texels =
        picture.map_or(FIRST_LEVEL_TEXEL, |it| layout::first_picture_texel() + it.size.element_product());
    let table = graph.persistent_buffer("environment", u64::from(texels) * size_of::<Texel>() as u64);
    let version = picture.map_or(0, |it| it.number + 1);
    graph.pass("upload environment").version(version).fills(table).transfer(move |pass| {
        pass.upload(table, FIRST_ALBEDO, &Vec::from_iter(ALBEDOS.iter().map(pack)))?;
        let Some(picture) = picture else { return Ok(()) };
        pass.upload(table, 0, &layout::headers(picture.size))?;
        let firsts = (layout::first_picture_texel()..).step_by(CHUNK_TEXELS);
        let mut chunks = firsts.zip(picture.pixels.chunks(CHUNK_TEXELS));
        chunks.try_for_each(|(first, pixels)| {
            pass.upload(table, first, &Vec::from_iter(pixels.iter().map(pack)))
        })
    });
    for &(method, step) in STEPS.iter().filter(|_| picture.is_some()) {
        graph.pass("filter environment").version(version).work(Work(1 << 13)).compute(
            Bindings { environment: table, filtered: table, method },
            Constants::default(),
            [(step, layout::texels_of(step.target))],
        );
    }
    table
}

static STEPS: LazyLock<Vec<(Method, FilterStep)>> = LazyLock::new(|| {
    let step = |source, target, width| FilterStep { source, target, width, ..FilterStep::default() };
    let (first, deviations) = (*BLURRED.start(), mixture::deviations());
    let mut steps = vec![(Method::Shrink {}, step(PICTURE, first, 0.0))];
    for (source, pair) in BLURRED.zip(deviations.windows(2)) {
        // Variances add up.
        steps.push((Method::Blur {}, step(source, source + 1, (pair[1].powi(2) - pair[0].powi(2)).sqrt())));
    }
    steps.push((Method::Shrink {}, step(first + 2, SMALL, 0.0)));
    for (index, level) in ROUGH.enumerate() {
        let alpha = alpha_of(level as f32 / *ROUGH.end() as f32);
        steps.push(match index < MIXED_LEVELS {
            true => (
                Method::Mix {},
                FilterStep { weights: bytemuck::cast(mixture::weights(alpha)), ..step(first, level, 0.0) },
            ),
            false => (Method::Roughen {}, step(SMALL, level, alpha)),
        });
    }
    steps
});
