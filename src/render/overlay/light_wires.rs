//! Draws the lines that show the lights' shapes: unlit, depth-tested, and one instance for each line.

use std::mem::offset_of;

use ash::vk::{CullModeFlags, Format, FrontFace, VertexInputRate};
use bytemuck::Zeroable;
use glam::Vec2;

use super::gizmos::Gizmo;
use super::wires::{Wire, has_wires, wires_of};
use crate::graph::{Graph, ImageId, PipelineState};
use crate::render::common::Band;
use crate::render::shaders::Constants;
use crate::render::shaders::light_wires::Bindings;
use crate::vulkan::{Blend, DepthTest, Raster, VertexStream};

const STREAMS: &[VertexStream] = &[VertexStream {
    stride: size_of::<Wire>(),
    rate: VertexInputRate::INSTANCE,
    attributes: &[
        (0, Format::R32G32B32_SFLOAT, offset_of!(Wire, from)),
        (1, Format::R32G32B32_SFLOAT, offset_of!(Wire, to)),
        (2, Format::R32G32B32A32_SFLOAT, offset_of!(Wire, color)),
    ],
}];

pub(super) fn light_wires<'a>(graph: &mut Graph<'a>, band: &Band<'a>, gizmos: &'a [Gizmo], target: ImageId) {
    let (band, setup) = (*band, band.setup);
    if !has_wires(setup.scene) {
        return;
    }
    let pixels = (setup.options.size.y as f32 / 720.0).max(1.0);
    graph.pass("light shapes").color(target).depth(band.depth).render(
        Bindings { frame: band.frame },
        [PipelineState::new(
            Constants::default(),
            Raster::triangles(STREAMS, DepthTest::Visible, Blend::Over),
        )],
        move |pass| {
            let mut wires = wires_of(gizmos, &setup.eye, |gizmo| gizmo.color_in(setup));
            // With none, one of no length is drawn, so that a software device has compiled the shaders.
            if wires.is_empty() {
                wires.push(Wire::zeroed());
            }
            band.set_viewport(pass);
            pass.bind(0, None);
            pass.cull(CullModeFlags::NONE, FrontFace::COUNTER_CLOCKWISE);
            pass.bind_vertex_data(0, &wires)?;
            // Over a wider and darker line, each shows on a bright picture too.
            for (width, brightness) in [(2.25, 0.15), (1.25, 1.0)] {
                pass.push(&Vec2::new(width * pixels, brightness));
                pass.draw(0..6, 0..wires.len() as u32);
            }
            Ok(())
        },
    );
}
