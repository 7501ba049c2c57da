//! The passes. Each is a function from the graph's typed handles to new ones; none writes a barrier.

mod batches;
mod clusters;
mod depth_prepass;
mod light_gizmos;
mod light_groups;
mod light_lists;
mod lit_geometry;
mod overlay;
mod place_lights;
mod sort_swarms;

use ash::vk::{Format, SampleCountFlags};
use glam::UVec3;

pub(crate) use self::batches::HEAT_SCALE;
pub(super) use self::batches::{develop, lit_batches};
pub(super) use self::clusters::find_clusters;
pub(super) use self::depth_prepass::depth_prepass;
pub(super) use self::light_gizmos::light_gizmos;
pub(super) use self::light_groups::{cut_groups, group_lights};
pub(super) use self::light_lists::list_lights;
pub(super) use self::lit_geometry::lit_geometry;
pub(super) use self::overlay::overlay;
pub(super) use self::place_lights::{count_lights_in_view, place_lights};
pub(super) use self::sort_swarms::sort_swarms;
use super::Msaa;
use super::frame_input::FrameInput;
use super::gpu_scene::GpuScene;
use super::layout::FrameCounters;
use crate::graph::{BufferId, Graph, ImageId, UniformId};
use crate::vulkan::{Clear, ComputePipeline, ImageDesc, Shader};

pub(super) type FrameGraph<'a> = Graph<'a, GpuScene>;

const UINT: Option<Format> = Some(Format::R32_UINT);
const UVEC2: Option<Format> = Some(Format::R32G32_UINT);
const UVEC4: Option<Format> = Some(Format::R32G32B32A32_UINT);
const VEC4: Option<Format> = Some(Format::R32G32B32A32_SFLOAT);

/// What many passes use.
#[derive(Clone, Copy)]
pub(super) struct Shared<'a> {
    pub input: &'a FrameInput<'a>,
    pub counters: BufferId,
    uniforms: UniformId,
    depth: ImageId,
}

impl<'a> Shared<'a> {
    pub fn new(graph: &mut FrameGraph<'a>, input: &'a FrameInput<'a>) -> Self {
        let counters = graph.buffer("counters", size_of::<FrameCounters>() as u64, None);
        graph.zero("clear counters", &[counters]);
        let depth = graph.image("depth", screen_image(input, Format::D32_SFLOAT), Some(Clear::Depth(0.0)));
        Self { input, counters, uniforms: graph.uniforms(&input.uniforms()), depth }
    }

    /// Specialised for the scene's lights.
    fn pipeline(&self, shader: &'static Shader) -> ComputePipeline {
        ComputePipeline { shader, constants: self.input.lights.features.constants() }
    }

    fn by_samples(&self, single: &'static Shader, multisampled: &'static Shader) -> &'static Shader {
        if self.input.options.msaa == Msaa::Off { single } else { multisampled }
    }
}

/// The picture's size and sample count.
fn screen_image(input: &FrameInput, format: Format) -> ImageDesc {
    let samples =
        if input.options.msaa == Msaa::Off { SampleCountFlags::TYPE_1 } else { SampleCountFlags::TYPE_4 };
    ImageDesc { samples, ..ImageDesc::new(input.options.size, format) }
}

/// For a shader that has no specialisation constants.
fn general(shader: &'static Shader) -> ComputePipeline {
    ComputePipeline { shader, constants: Vec::new() }
}

/// Enough workgroups in a row for `items`.
fn workgroups(items: u32, items_per_group: u32) -> UVec3 {
    UVec3::new(items.div_ceil(items_per_group), 1, 1)
}
