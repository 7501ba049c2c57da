//! Lights a band into its HDR image. Where one pass cannot take all the lights, it adds up several batches.

use ash::vk::Format;
use glam::{Vec3, Vec4};

use super::lit_geometry::{Lighting, lit_geometry};
use super::trace_surfaces::trace_surfaces;
use crate::graph::{Graph, ImageId, UniformId};
use crate::render::common::{Band, Output, Target, Tracing, fill};
use crate::render::environment::show_environment;
use crate::render::shaders::{BRIGHTEST, Batch, StoredSample, add_batch, find_truncated, store_sum};
use crate::vulkan::{Clear, ImageDesc, Layers};

/// The light of one batch among many can be too faint for 16-bit floats, so it is drawn this much brighter.
const BATCH_BOOST: f32 = 64.0;

#[derive(Clone, Copy)]
pub(in crate::render) struct Lit {
    /// Exposed light with premultiplied alpha, or what the view shows in its place.
    pub hdr: ImageId,
    /// The same in 32-bit floats, if batches were added up or the frame's target is its counts.
    pub sum: Option<ImageId>,
}

pub(in crate::render) fn light_band<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    lighting: Lighting<'a>,
) -> Lit {
    let Band { setup, frame, .. } = *band;
    let batches = lighting.lights.plan.budget.batches.count();
    if batches == 1 && !matches!(setup.request.target, Target::Counts) {
        return Lit { hdr: light_batch(graph, band, lighting, "HDR", 0, 1.0).0, sum: None };
    }

    // Light adds up, through blending too; so each batch is a whole picture with some of the lights.
    let boost = if setup.output == Output::Radiance && !setup.measures_lux() { BATCH_BOOST } else { 1.0 };
    let layers = Layers::Array(setup.options.msaa.samples());
    let desc = ImageDesc { layers, ..ImageDesc::new(setup.bands[0].size, Format::R32G32B32A32_SFLOAT) };
    let light_sum = graph.image("light sum", desc, None);
    for index in 0..if setup.output == Output::Normals { 1 } else { batches } {
        let (light_batch, batch) = light_batch(graph, band, lighting, "light batch", index, boost);
        let bindings = add_batch::Bindings { frame, batch, light_batch, light_sum };
        graph.pass("add batch").compute(bindings, setup.constants, [((), band.pixels())]);
    }
    let hdr = graph.image("HDR", hdr_desc(band, lighting), Some(Clear::Color(Vec4::ZERO)));
    for index in 0..layers.count() {
        let stored = StoredSample { scale: Vec3::splat(boost.recip()).extend(1.0).into(), index };
        fill(graph, "store sum", (hdr, None), (store_sum::Bindings { light_sum }, setup.constants, stored));
    }
    Lit { hdr, sum: Some(light_sum) }
}

fn light_batch<'a>(
    graph: &mut Graph<'a>,
    band: &Band<'a>,
    lighting: Lighting<'a>,
    name: &str,
    index: u32,
    boost: f32,
) -> (ImageId, UniformId) {
    let Band { setup, frame, counters, rows, .. } = *band;
    let (plan, sample, scale) = (lighting.lights.plan, setup.request.sample, boost * setup.stored_scale());
    let batch = graph.uniforms(&Batch {
        scale,
        sample_seed: sample.seed,
        sample_limit: sample.limit,
        first_row: rows.first_row,
        ..plan.budget.batches.batch(index)
    });
    let clear = if index == 0 { background(band, scale) } else { Vec4::ZERO };
    let light = graph.image(name, hdr_desc(band, lighting), Some(Clear::Color(clear)));
    if index == 0 {
        show_environment(graph, band, lighting.environment.picture, light, scale);
    }
    match lighting.bvhs.zip(lighting.hits) {
        Some(scene) => trace_surfaces(graph, band, light, (lighting, scene), (batch, index)),
        None => lit_geometry(graph, band, light, lighting, batch),
    }

    let may_loop_long = match plan.load.lights.tracing {
        _ if lighting.hits.is_some() || plan.set.features.sizes => true,
        Tracing::None => false,
        Tracing::Shafts => lighting.geometry.plan.has_transparent(),
        Tracing::Traversed | Tracing::Queried => true,
    };
    if may_loop_long && setup.device.truncates_loops {
        let bindings = find_truncated::Bindings { frame, light, counters };
        graph.pass("find truncated loops").compute(bindings, setup.constants, [((), band.pixels())]);
    }
    (light, batch)
}

/// Counts, and many faint layers of blending, would be rounded away in 16-bit floats.
fn hdr_desc(Band { setup, .. }: &Band, lighting: Lighting) -> ImageDesc {
    let needs_precision = setup.output.is_counts() || lighting.geometry.plan.may_have_transparent();
    setup.band_image(if needs_precision { setup.device.precise_format } else { setup.light_format() })
}

fn background(Band { setup, .. }: &Band, scale: f32) -> Vec4 {
    let settings = &setup.scene.render;
    let light = if setup.has_background() { settings.expose(settings.background) } else { Vec3::ZERO };
    let alpha = if setup.output.is_counts() || setup.measures_lux() { 0.0 } else { setup.empty_alpha() };
    (light * scale).min(Vec3::splat(BRIGHTEST)).extend(alpha)
}
