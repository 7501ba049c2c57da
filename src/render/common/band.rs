//! What the passes of one band have in common. A pass is a function from the graph's typed handles to new ones.

use glam::{IVec2, UVec2};

use super::{Rows, Setup};
use crate::graph::{BufferId, Graph, ImageId, PassContext, PipelineState, Program, UniformId};
use crate::render::shaders::{Constants, FrameCounters, FrameUniforms};
use crate::vulkan::{Blend, Clear, DepthTest, Raster};

#[derive(Clone, Copy)]
pub(in crate::render) struct Band<'a> {
    pub setup: &'a Setup<'a>,
    pub rows: Rows,
    pub frame: UniformId,
    pub counters: BufferId,
    pub depth: ImageId,
}

impl<'a> Band<'a> {
    pub fn new(graph: &mut Graph, setup: &'a Setup<'a>, rows: Rows, uniforms: &FrameUniforms) -> Self {
        let counters = graph.buffer_of::<FrameCounters>("counters", 1);
        graph.zero("clear counters", &[counters]);
        let depth =
            graph.image("depth", setup.band_image(setup.device.depth_format), Some(Clear::Depth(0.0)));
        Self { setup, rows, frame: graph.uniforms(uniforms), counters, depth }
    }

    pub fn pixels(&self) -> u32 {
        self.rows.size.element_product()
    }

    /// Lays the whole picture over the band's images, so that only its own rows fall on them.
    pub fn set_viewport(&self, pass: &mut PassContext) {
        pass.viewport(IVec2::new(0, -(self.rows.first_row as i32)), self.setup.options.size);
    }
}

/// Adds a pass that runs a fragment shader at each pixel of `target`, or of some of its `rows`.
pub(in crate::render) fn fill<P: Program>(
    graph: &mut Graph,
    name: &str,
    (target, rows): (ImageId, Option<Rows>),
    (program, constants, push): (P, Constants, P::Push),
) {
    let state = PipelineState::new(constants, Raster::triangles(&[], DepthTest::Off, Blend::Replace));
    graph.pass(name).color(target).render(program, [state], move |pass| {
        pass.bind(0, None);
        pass.push(&push);
        rows.into_iter().for_each(|rows| pass.scissor(UVec2::new(0, rows.first_row), rows.size));
        pass.draw(0..3, 0..1);
        Ok(())
    });
}
