//! Finds the visible surfaces before any light is evaluated.

use ash::vk::Format;
use glam::Vec4;

use super::{FrameGraph, Shared, screen_image};
use crate::graph::ImageId;
use crate::render::draw_list::DrawCall;
use crate::render::features::Features;
use crate::render::layout::GEOMETRY_STREAMS;
use crate::render::shaders;
use crate::vulkan::{Blend, Clear, DepthTest, GraphicsPipeline};

/// See `surface_record.glsl`.
#[derive(Clone, Copy)]
pub(in crate::render) struct Surfaces {
    pub(super) opaque: ImageId,
    pub(super) transparent: Option<ImageId>,
}

pub(in crate::render) fn depth_prepass<'a>(graph: &mut FrameGraph<'a>, shared: &Shared<'a>) -> Surfaces {
    let input = shared.input;
    let (desc, nothing) = (screen_image(input, Format::R32G32_SFLOAT), Some(Clear::Color(Vec4::ZERO)));
    let pipeline = move |name, depth, blend| {
        move |call: &DrawCall| GraphicsPipeline {
            name,
            vertex: &shaders::GEOMETRY_VERT,
            fragment: &shaders::DEPTH_PREPASS_FRAG,
            constants: Features::default()
                .constants_for(&input.materials[call.draw.material], &call.draw.mesh),
            streams: GEOMETRY_STREAMS,
            depth,
            blend,
        }
    };

    let opaque = graph.image("opaque surfaces", desc, nothing);
    graph.pass("depth pre-pass").uniforms(0, shared.uniforms).color(opaque).depth(shared.depth).render(
        move |pass, gpu| {
            gpu.draw(
                pass,
                &input.calls.opaque,
                &(),
                pipeline("depth pre-pass", DepthTest::Nearest, Blend::Replace),
            )
        },
    );

    let transparent = (!input.calls.transparent.is_empty()).then(|| {
        let spans = graph.image("transparent surfaces", desc, nothing);
        graph
            .pass("transparent depths")
            .uniforms(0, shared.uniforms)
            .color(spans)
            .tests_depth(shared.depth)
            .render(move |pass, gpu| {
                gpu.draw(
                    pass,
                    &input.calls.transparent,
                    &(),
                    pipeline("transparent depths", DepthTest::Visible, Blend::Max),
                )
            });
        spans
    });
    Surfaces { opaque, transparent }
}
