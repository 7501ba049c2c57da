//! The ways in which a pass can use a resource, and what each means to Vulkan.

use ash::vk::{
    AccessFlags2 as Access, BufferUsageFlags, ImageLayout as Layout, ImageUsageFlags,
    PipelineStageFlags2 as Stage,
};

use crate::vulkan::State;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Usage {
    Color,
    Resolve,
    Depth,
    /// Tested against, but not changed.
    DepthTest,
    /// By a shader.
    Read,
    /// As the size of a dispatch or a draw.
    Indirect,
    Vertices,
    /// By the build of a BVH for ray queries, which the graph does not own.
    StructureInput,
    /// May also read.
    StorageWrite,
    CopySource,
    CopyTarget,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PassKind {
    Transfer,
    Compute,
    Render,
}

pub(super) const WRITES: Access = Access::from_raw(
    Access::COLOR_ATTACHMENT_WRITE.as_raw()
        | Access::DEPTH_STENCIL_ATTACHMENT_WRITE.as_raw()
        | Access::SHADER_STORAGE_WRITE.as_raw()
        | Access::TRANSFER_WRITE.as_raw()
        | Access::MEMORY_WRITE.as_raw(),
);

impl Usage {
    /// Whether the resource holds something new afterwards.
    pub fn produces(self) -> bool {
        matches!(self, Self::Color | Self::Resolve | Self::Depth | Self::StorageWrite | Self::CopyTarget)
    }

    pub fn state(self, pass: PassKind) -> State {
        let shaders = match pass {
            PassKind::Render => Stage::VERTEX_SHADER | Stage::FRAGMENT_SHADER,
            PassKind::Compute | PassKind::Transfer => Stage::COMPUTE_SHADER,
        };
        let (stages, access, layout) = match self {
            Self::Color | Self::Resolve => (
                Stage::COLOR_ATTACHMENT_OUTPUT,
                Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE,
                Layout::COLOR_ATTACHMENT_OPTIMAL,
            ),
            // To Vulkan a store operation is a write, even in a pass that only tests depth.
            Self::Depth | Self::DepthTest => (
                Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS,
                Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
                Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            ),
            Self::Read => (shaders, Access::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL),
            Self::Indirect => (Stage::DRAW_INDIRECT, Access::INDIRECT_COMMAND_READ, Layout::UNDEFINED),
            Self::Vertices => {
                (Stage::VERTEX_ATTRIBUTE_INPUT, Access::VERTEX_ATTRIBUTE_READ, Layout::UNDEFINED)
            }
            Self::StructureInput => {
                (Stage::ACCELERATION_STRUCTURE_BUILD_KHR, Access::SHADER_READ, Layout::UNDEFINED)
            }
            Self::StorageWrite => {
                (shaders, Access::SHADER_READ | Access::SHADER_STORAGE_WRITE, Layout::GENERAL)
            }
            Self::CopySource => (Stage::ALL_TRANSFER, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL),
            Self::CopyTarget => (Stage::ALL_TRANSFER, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL),
        };
        State::new(stages, access, layout)
    }

    pub fn image_flags(self) -> ImageUsageFlags {
        match self {
            Self::Color | Self::Resolve => ImageUsageFlags::COLOR_ATTACHMENT,
            Self::Depth | Self::DepthTest => ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT,
            Self::Read => ImageUsageFlags::SAMPLED,
            Self::Indirect | Self::Vertices | Self::StructureInput => ImageUsageFlags::empty(),
            Self::StorageWrite => ImageUsageFlags::STORAGE,
            Self::CopySource => ImageUsageFlags::TRANSFER_SRC,
            Self::CopyTarget => ImageUsageFlags::TRANSFER_DST,
        }
    }
}

/// A buffer can be put to every use, so that a change of passes never replaces it.
pub(super) fn buffer_flags(has_ray_query: bool) -> BufferUsageFlags {
    use BufferUsageFlags as Flags;
    let for_structures =
        if has_ray_query { Flags::ACCELERATION_STRUCTURE_BUILD_INPUT_READ_ONLY_KHR } else { Flags::empty() };
    Flags::STORAGE_BUFFER
        | Flags::UNIFORM_TEXEL_BUFFER
        | Flags::INDIRECT_BUFFER
        | Flags::VERTEX_BUFFER
        | Flags::TRANSFER_SRC
        | Flags::TRANSFER_DST
        | for_structures
}
