//! The state of a pass that draws one triangle over everything.

use crate::graph::PipelineState;
use crate::render::shaders::Constants;
use crate::vulkan::{Blend, DepthTest, Raster};

pub(super) fn full_screen(constants: Constants) -> [PipelineState; 1] {
    [PipelineState::new(constants, Raster { streams: &[], depth: DepthTest::Off, blend: Blend::Replace })]
}
