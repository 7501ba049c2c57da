//! Pipelines: described by plain data, built on first use and kept.

use std::collections::HashMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ash::vk;

use super::device::Owned;
use super::{Device, Result};

/// Descriptors and push constants are visible to every stage in use, which keeps layouts alike.
pub(super) const STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw()
        | vk::ShaderStageFlags::FRAGMENT.as_raw()
        | vk::ShaderStageFlags::COMPUTE.as_raw(),
);
/// What every device has.
pub(super) const PUSH_CONSTANT_BYTES: usize = 128;

/// One compiled stage. `build.rs` makes one for each file in `shaders/`.
pub(crate) struct Shader {
    pub name: &'static str,
    pub spirv: &'static [u32],
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ComputePipeline {
    pub shader: &'static Shader,
    /// Specialisation constants, from `constant_id = 0` up.
    pub constants: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct GraphicsPipeline {
    pub name: &'static str,
    pub vertex: &'static Shader,
    pub fragment: &'static Shader,
    /// Specialisation constants of both stages, from `constant_id = 0` up.
    pub constants: Vec<u32>,
    pub streams: &'static [VertexStream],
    pub depth: DepthTest,
    pub blend: Blend,
}

/// One vertex buffer.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct VertexStream {
    pub stride: usize,
    pub rate: vk::VertexInputRate,
    /// Location, format and offset.
    pub attributes: &'static [(u32, vk::Format, usize)],
}

/// Depth is reversed: nearer is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DepthTest {
    Off,
    /// Keeps the nearest surface, and writes its depth.
    Nearest,
    /// Keeps the surface that a pre-pass found.
    Equal,
    /// Keeps what is not hidden, and writes nothing.
    Visible,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Blend {
    Replace,
    /// With premultiplied alpha.
    Over,
    Add,
    /// Adds the colour and replaces the alpha.
    AddColor,
    Max,
}

/// What a graphics pipeline draws to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TargetFormats {
    pub color: Option<vk::Format>,
    pub depth: Option<vk::Format>,
    pub samples: vk::SampleCountFlags,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum PipelineDesc {
    Compute(ComputePipeline),
    Graphics(GraphicsPipeline, TargetFormats),
}

pub(super) struct Pipeline {
    pub handle: Owned<vk::Pipeline>,
    pub layout: Owned<vk::PipelineLayout>,
}

#[derive(Default)]
pub(super) struct Pipelines(HashMap<(PipelineDesc, Vec<vk::DescriptorSetLayout>), Pipeline>);

impl Pipelines {
    #[cfg(test)]
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn get(
        &mut self,
        device: &Arc<Device>,
        desc: PipelineDesc,
        sets: Vec<vk::DescriptorSetLayout>,
    ) -> Result<&Pipeline> {
        use std::collections::hash_map::Entry;
        match self.0.entry((desc, sets)) {
            Entry::Occupied(entry) => Ok(entry.into_mut()),
            Entry::Vacant(entry) => {
                let pipeline = match entry.key() {
                    (PipelineDesc::Compute(desc), sets) => build_compute(device, desc, sets),
                    (PipelineDesc::Graphics(desc, target), sets) => {
                        build_graphics(device, desc, target, sets)
                    }
                }?;
                Ok(entry.insert(pipeline))
            }
        }
    }
}

fn build_compute(
    device: &Arc<Device>,
    desc: &ComputePipeline,
    sets: &[vk::DescriptorSetLayout],
) -> Result<Pipeline> {
    let name = desc.shader.name;
    let layout = build_layout(device, name, sets)?;
    let module = build_module(device, desc.shader)?;
    let entries = constant_entries(&desc.constants);
    let constants =
        vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&desc.constants));
    let info = vk::ComputePipelineCreateInfo::default()
        .stage(stage(vk::ShaderStageFlags::COMPUTE, &module, &constants))
        .layout(layout.raw);
    // SAFETY: `info` points only at locals that outlive the call.
    let created = unsafe { device.raw.create_compute_pipelines(vk::PipelineCache::null(), &[info], None) };
    Ok(Pipeline { handle: device.own(name, created.map(|all| all[0]).map_err(|(_, code)| code))?, layout })
}

fn build_graphics(
    device: &Arc<Device>,
    desc: &GraphicsPipeline,
    target: &TargetFormats,
    sets: &[vk::DescriptorSetLayout],
) -> Result<Pipeline> {
    use vk::DynamicState as Dynamic;
    let layout = build_layout(device, desc.name, sets)?;
    let vertex = build_module(device, desc.vertex)?;
    let fragment = build_module(device, desc.fragment)?;
    let entries = constant_entries(&desc.constants);
    let constants =
        vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(&desc.constants));
    let stages = [
        stage(vk::ShaderStageFlags::VERTEX, &vertex, &constants),
        stage(vk::ShaderStageFlags::FRAGMENT, &fragment, &constants),
    ];

    let (bindings, attributes) = vertex_input(desc.streams);
    let input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly =
        vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
    let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(target.samples);
    let depth = desc.depth.state();
    let blends: Vec<_> = target.color.iter().map(|_| desc.blend.state()).collect();
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&[
        Dynamic::VIEWPORT,
        Dynamic::SCISSOR,
        Dynamic::CULL_MODE,
        Dynamic::FRONT_FACE,
    ]);
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(target.color.as_slice())
        .depth_attachment_format(target.depth.unwrap_or_default());
    let info = vk::GraphicsPipelineCreateInfo::default()
        .stages(&stages)
        .vertex_input_state(&input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&raster)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(layout.raw)
        .push_next(&mut rendering);
    // SAFETY: `info` points only at locals that outlive the call.
    let created = unsafe { device.raw.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
    Ok(Pipeline {
        handle: device.own(desc.name, created.map(|all| all[0]).map_err(|(_, code)| code))?,
        layout,
    })
}

fn build_layout(
    device: &Arc<Device>,
    name: &str,
    sets: &[vk::DescriptorSetLayout],
) -> Result<Owned<vk::PipelineLayout>> {
    let push = [vk::PushConstantRange::default().stage_flags(STAGES).size(PUSH_CONSTANT_BYTES as u32)];
    let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&push);
    // SAFETY: set layouts are kept as long as pipelines are.
    device.own(&format!("{name} layout"), unsafe { device.raw.create_pipeline_layout(&info, None) })
}

fn build_module(device: &Arc<Device>, shader: &Shader) -> Result<Owned<vk::ShaderModule>> {
    let info = vk::ShaderModuleCreateInfo::default().code(shader.spirv);
    // SAFETY: the code is shaderc's output.
    device.own(shader.name, unsafe { device.raw.create_shader_module(&info, None) })
}

fn stage<'a>(
    stage: vk::ShaderStageFlags,
    module: &Owned<vk::ShaderModule>,
    constants: &'a vk::SpecializationInfo,
) -> vk::PipelineShaderStageCreateInfo<'a> {
    vk::PipelineShaderStageCreateInfo::default()
        .stage(stage)
        .module(module.raw)
        .name(c"main")
        .specialization_info(constants)
}

fn constant_entries(constants: &[u32]) -> Vec<vk::SpecializationMapEntry> {
    (0..constants.len() as u32)
        .map(|id| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 })
        .collect()
}

fn vertex_input(
    streams: &[VertexStream],
) -> (Vec<vk::VertexInputBindingDescription>, Vec<vk::VertexInputAttributeDescription>) {
    let (mut bindings, mut attributes) = (Vec::new(), Vec::new());
    for (binding, stream) in (0..).zip(streams) {
        bindings.push(vk::VertexInputBindingDescription {
            binding,
            stride: stream.stride as u32,
            input_rate: stream.rate,
        });
        for &(location, format, offset) in stream.attributes {
            attributes.push(vk::VertexInputAttributeDescription {
                location,
                binding,
                format,
                offset: offset as u32,
            });
        }
    }
    (bindings, attributes)
}

impl DepthTest {
    fn state(self) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
        vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(self != Self::Off)
            .depth_write_enable(self == Self::Nearest)
            // Of two surfaces at one depth the later wins, with a pre-pass and without.
            .depth_compare_op(if self == Self::Equal {
                vk::CompareOp::EQUAL
            } else {
                vk::CompareOp::GREATER_OR_EQUAL
            })
    }
}

impl Blend {
    fn state(self) -> vk::PipelineColorBlendAttachmentState {
        use vk::BlendFactor as Factor;
        let (kept_color, kept_alpha) = match self {
            Self::Replace => (Factor::ZERO, Factor::ZERO),
            Self::Over => (Factor::ONE_MINUS_SRC_ALPHA, Factor::ONE_MINUS_SRC_ALPHA),
            Self::Add | Self::Max => (Factor::ONE, Factor::ONE),
            Self::AddColor => (Factor::ONE, Factor::ZERO),
        };
        let operation = if self == Self::Max { vk::BlendOp::MAX } else { vk::BlendOp::ADD };
        vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(self != Self::Replace)
            .src_color_blend_factor(Factor::ONE)
            .src_alpha_blend_factor(Factor::ONE)
            .dst_color_blend_factor(kept_color)
            .dst_alpha_blend_factor(kept_alpha)
            .color_blend_op(operation)
            .alpha_blend_op(operation)
            .color_write_mask(vk::ColorComponentFlags::RGBA)
    }
}

// A shader is known by its name, so that looking up a pipeline never reads SPIR-V.
impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl std::fmt::Debug for Shader {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
