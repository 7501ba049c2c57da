//! One pipeline: described by plain data, and built from that.

use std::collections::HashMap;
use std::io::Cursor;
use std::sync::Arc;

use ash::vk;

use super::shader_choice::{Fingerprint, ShaderChoice};
use crate::glsl::{Compiled, specialised};
use crate::vulkan::setup::device::Owned;
use crate::vulkan::shader::{PUSH_CONSTANT_BYTES, STAGES};
use crate::vulkan::{Device, Result, Specialised, Variant};

#[derive(Clone, Debug)]
pub(crate) struct PipelineDesc {
    pub shader: Specialised,
    /// `None` for a compute pipeline.
    pub drawing: Option<(Raster, TargetFormats)>,
}

/// What tells one pipeline from another.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct PipelineKey {
    variant: &'static Variant,
    /// Of the user's code, which runs in place of the variant's.
    pub own: Option<Fingerprint>,
    /// Of just the constants that the code reads, so that no other makes a new pipeline.
    values: Vec<u32>,
    drawing: Option<(Raster, TargetFormats)>,
}

impl PipelineKey {
    pub fn new(desc: &PipelineDesc, shaders: &ShaderChoice) -> Self {
        let Specialised { variant, values } = &desc.shader;
        let own = shaders.own(variant);
        let ids = own.map_or(variant.constants, |(_, code)| &code.host_ids);
        let values = ids.iter().map(|&id| values.0[id as usize]).collect();
        Self { variant, own: own.map(|(fingerprint, _)| fingerprint), values, drawing: desc.drawing.clone() }
    }
}

/// How a graphics pipeline gets its vertices and writes its fragments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Raster {
    pub streams: &'static [VertexStream],
    pub topology: vk::PrimitiveTopology,
    pub depth: DepthTest,
    pub blend: Blend,
}

impl Raster {
    pub const fn triangles(streams: &'static [VertexStream], depth: DepthTest, blend: Blend) -> Self {
        Self { streams, topology: vk::PrimitiveTopology::TRIANGLE_LIST, depth, blend }
    }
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
    /// Adds the colour and replaces the alpha.
    AddColor,
    /// Adds the colour. The alpha is as for `Over`.
    Glow,
    Max,
    /// Multiplies the colour behind. The alpha is as for `Over`.
    Tint,
}

/// What a graphics pipeline draws to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TargetFormats {
    pub colors: Vec<vk::Format>,
    pub depth: Option<vk::Format>,
    pub samples: vk::SampleCountFlags,
}

pub(in crate::vulkan) struct Pipeline {
    pub handle: Owned<vk::Pipeline>,
    pub layout: Owned<vk::PipelineLayout>,
    pub sets: Vec<vk::DescriptorSetLayout>,
}

impl Pipeline {
    pub(super) fn build(
        device: &Arc<Device>,
        cache: vk::PipelineCache,
        key: &PipelineKey,
        own: Option<&Compiled>,
        sets: &[vk::DescriptorSetLayout],
    ) -> Result<Self> {
        use vk::ShaderStageFlags as Stage;
        let PipelineKey { variant, values, drawing, .. } = key;
        let (stages, constant_ids) = match own {
            Some(own) => (own.stages.iter().map(Vec::as_slice).collect(), &own.constant_ids[..]),
            None => (variant.stages.to_vec(), variant.constants),
        };
        let layout = build_layout(device, variant.name, sets)?;
        let by_id = constant_ids.iter().copied().zip(values.iter().copied()).collect();
        let modules = stages.iter().map(|spirv| build_module(device, variant.name, spirv, &by_id));
        let modules = modules.collect::<Result<Vec<_>>>()?;
        // The modules hold their values, but a shader that is edited in RenderDoc is compiled from its source again.
        let entry = |(index, &constant_id)| vk::SpecializationMapEntry {
            constant_id,
            offset: 4_u32 * index,
            size: 4,
        };
        let entries: Vec<_> = (0..).zip(constant_ids).map(entry).collect();
        let constants =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(values));
        let stage = |index: usize, stage| {
            let info = vk::PipelineShaderStageCreateInfo::default().stage(stage).module(modules[index].raw);
            info.name(c"main").specialization_info(&constants)
        };
        let created = match drawing {
            Some((raster, target)) => {
                let stages = [stage(0, Stage::VERTEX), stage(1, Stage::FRAGMENT)];
                create_graphics(device, cache, layout.raw, &stages, raster, target)
            }
            None => {
                let info = vk::ComputePipelineCreateInfo::default().stage(stage(0, Stage::COMPUTE));
                // SAFETY: `info` points only at locals that outlive the call.
                unsafe { device.raw.create_compute_pipelines(cache, &[info.layout(layout.raw)], None) }
            }
        };
        let handle = device.own(variant.name, created.map(|all| all[0]).map_err(|(_, code)| code))?;
        Ok(Self { handle, layout, sets: sets.to_vec() })
    }
}

fn create_graphics(
    device: &Device,
    cache: vk::PipelineCache,
    layout: vk::PipelineLayout,
    stages: &[vk::PipelineShaderStageCreateInfo],
    desc: &Raster,
    target: &TargetFormats,
) -> std::result::Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)> {
    use vk::DynamicState as Dynamic;
    let (bindings, attributes) = vertex_input(desc.streams);
    let input = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(desc.topology);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
    let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(target.samples);
    let depth = desc.depth.state();
    let blends: Vec<_> = target.colors.iter().map(|_| desc.blend.state()).collect();
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&blends);
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&[
        Dynamic::VIEWPORT,
        Dynamic::SCISSOR,
        Dynamic::CULL_MODE,
        Dynamic::FRONT_FACE,
    ]);
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(&target.colors)
        .depth_attachment_format(target.depth.unwrap_or_default());
    let info = vk::GraphicsPipelineCreateInfo::default()
        .stages(stages)
        .vertex_input_state(&input)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&raster)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(layout)
        .push_next(&mut rendering);
    // SAFETY: `info` points only at locals that outlive the call.
    unsafe { device.raw.create_graphics_pipelines(cache, &[info], None) }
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

fn build_module(
    device: &Arc<Device>,
    name: &str,
    spirv: &[u8],
    constants: &HashMap<u32, u32>,
) -> Result<Owned<vk::ShaderModule>> {
    let words = ash::util::read_spv(&mut Cursor::new(spirv)).expect("shaderc writes SPIR-V");
    let words = specialised(&words, constants);
    let info = vk::ShaderModuleCreateInfo::default().code(&words);
    // SAFETY: the code is shaderc's output, and a user's has been held against the built-in's interface.
    device.own(name, unsafe { device.raw.create_shader_module(&info, None) })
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
            Self::Tint => (Factor::SRC_COLOR, Factor::ONE_MINUS_SRC_ALPHA),
            Self::Glow => (Factor::ONE, Factor::ONE_MINUS_SRC_ALPHA),
            Self::Max => (Factor::ONE, Factor::ONE),
            Self::AddColor => (Factor::ONE, Factor::ZERO),
        };
        let operation = if self == Self::Max { vk::BlendOp::MAX } else { vk::BlendOp::ADD };
        vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(self != Self::Replace)
            .src_color_blend_factor(if self == Self::Tint { Factor::ZERO } else { Factor::ONE })
            .src_alpha_blend_factor(Factor::ONE)
            .dst_color_blend_factor(kept_color)
            .dst_alpha_blend_factor(kept_alpha)
            .color_blend_op(operation)
            .alpha_blend_op(operation)
            .color_write_mask(vk::ColorComponentFlags::RGBA)
    }
}
