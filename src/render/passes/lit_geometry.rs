//! Draws the scene under its lights: opaque surfaces, then transparent ones from far to near.

use super::light_groups::Cuts;
use super::light_lists::LightLists;
use super::{FrameGraph, Shared};
use crate::graph::{BufferId, ImageId};
use crate::render::draw_list::DrawCall;
use crate::render::features::Output;
use crate::render::layout::{Batch, GEOMETRY_STREAMS};
use crate::render::shaders;
use crate::vulkan::{Blend, DepthTest, GraphicsPipeline};

/// Shades batch number `index` of the lights, which as a rule is all of them.
pub(in crate::render) fn lit_geometry<'a>(
    graph: &mut FrameGraph<'a>,
    shared: &Shared<'a>,
    target: ImageId,
    lights: BufferId,
    culled: Option<LightLists>,
    index: u32,
) {
    let input = shared.input;
    let features = input.features();
    let batch = Batch {
        index,
        light_count: input.budget.lights_per_batch,
        entry_count: input.budget.entries_per_batch,
        takes_rest: u32::from(!input.is_reviewed && index + 1 == input.budget.batches),
        sample_seed: input.request.sample.seed,
        sample_limit: input.request.sample.limit,
    };
    let (opaque_blend, transparent_blend) = match features.output {
        Output::Counts => (Blend::AddColor, Blend::AddColor),
        _ => (Blend::Replace, Blend::Over),
    };
    let fragment = match culled {
        None => &shaders::LIT_GEOMETRY_FRAG,
        Some(LightLists { cuts: None, .. }) => &shaders::LIT_GEOMETRY_FRAG_CLUSTERED,
        Some(LightLists { cuts: Some(_), .. }) => &shaders::LIT_GEOMETRY_FRAG_GROUPED,
    };
    let pipeline = move |depth, blend| {
        move |call: &DrawCall| GraphicsPipeline {
            name: "lit geometry",
            vertex: &shaders::GEOMETRY_VERT,
            fragment,
            constants: features.constants_for(&input.materials[call.draw.material], &call.draw.mesh),
            streams: GEOMETRY_STREAMS,
            depth,
            blend,
        }
    };

    let mut pass = graph
        .pass("lit geometry")
        .color(target)
        .uniforms(0, shared.uniforms)
        .reads_texels(1, lights)
        .reads(2, lights);
    if let Some(LightLists { lists, entries, .. }) = culled {
        pass = pass.reads_texels(3, lists).reads_texels(4, entries);
    }
    if let Some(Cuts { groups, cuts, entries }) = culled.and_then(|lists| lists.cuts) {
        pass = pass.reads_texels(5, groups).reads_texels(6, cuts).reads_texels(7, entries);
    }
    let (pass, depth_test) = match input.has_prepass() {
        true => (pass.tests_depth(shared.depth), DepthTest::Equal),
        false => (pass.depth(shared.depth), DepthTest::Nearest),
    };
    pass.render(move |pass, gpu| {
        gpu.draw(pass, &input.calls.opaque, &batch, pipeline(depth_test, opaque_blend))?;
        gpu.draw(pass, &input.calls.transparent, &batch, pipeline(DepthTest::Visible, transparent_blend))
    });
}
