//! What many passes use. A pass is a function from the graph's typed handles to new ones; none writes a barrier.

use ash::vk::{Format, SampleCountFlags};
use glam::{IVec2, Vec3};

use super::Msaa;
use super::input::{Band, FrameInput};
use super::resident::{Geometry, GpuScene};
use super::shaders::{Batch, Constants, FrameCounters};
use crate::graph::{BufferId, Graph, ImageId, PassContext, PipelineState, UniformId};
use crate::vulkan::{Blend, Clear, DepthTest, ImageDesc, Raster};

pub(super) type FrameGraph<'a> = Graph<'a, GpuScene>;

/// One element of a table that holds several kinds of thing.
pub(super) type Texel = [u32; 4];

pub(super) fn texel(vector: Vec3, last: u32) -> Texel {
    [vector.x.to_bits(), vector.y.to_bits(), vector.z.to_bits(), last]
}

/// What the passes of one band have in common.
#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub input: &'a FrameInput<'a>,
    pub band: Band,
    pub frame: UniformId,
    pub counters: BufferId,
    pub depth: ImageId,
    pub geometry: Geometry,
}

impl<'a> Shared<'a> {
    pub fn new(
        graph: &mut FrameGraph<'a>,
        input: &'a FrameInput<'a>,
        band: Band,
        geometry: Geometry,
    ) -> Self {
        let counters = graph.buffer_of::<FrameCounters>("counters", 1);
        graph.zero("clear counters", &[counters]);
        let depth =
            graph.image("depth", band_image(input, input.device.depth_format), Some(Clear::Depth(0.0)));
        Self { input, band, frame: graph.uniforms(&input.uniforms(band)), counters, depth, geometry }
    }

    /// The uniforms of batch number `index` of the lights.
    pub fn batch(&self, graph: &mut FrameGraph, index: u32) -> UniformId {
        let (sample, first_row, scale) =
            (self.input.request.sample, self.band.first_row, self.input.batch_scale());
        let shares = self.input.budget.batch(index);
        graph.uniforms(&Batch {
            sample_seed: sample.seed,
            sample_limit: sample.limit,
            first_row,
            scale,
            ..shares
        })
    }

    /// Lays the whole picture over the band's images, so that only its own rows fall on them.
    pub fn look_at_band(&self, pass: &mut PassContext) {
        pass.viewport(IVec2::new(0, -(self.band.first_row as i32)), self.input.options.size);
    }
}

/// The size of a band, and the picture's sample count.
pub(super) fn band_image(input: &FrameInput, format: Format) -> ImageDesc {
    let samples =
        if input.options.msaa == Msaa::Off { SampleCountFlags::TYPE_1 } else { SampleCountFlags::TYPE_4 };
    ImageDesc { samples, ..ImageDesc::new(input.bands[0].size, format) }
}

/// The state of a pass that draws one triangle over everything.
pub(super) fn full_screen(constants: Constants) -> [PipelineState; 1] {
    [PipelineState::new(constants, Raster::triangles(&[], DepthTest::Off, Blend::Replace))]
}
