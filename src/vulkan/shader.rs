//! Compiled shaders and what they declare, as `build.rs` writes them down.

use std::hash::{Hash, Hasher};

use ash::vk;

/// Descriptors and push constants are visible to every stage in use, which keeps layouts alike.
pub(super) const STAGES: vk::ShaderStageFlags = vk::ShaderStageFlags::from_raw(
    vk::ShaderStageFlags::VERTEX.as_raw()
        | vk::ShaderStageFlags::FRAGMENT.as_raw()
        | vk::ShaderStageFlags::COMPUTE.as_raw(),
);
/// What every device has.
pub(super) const PUSH_CONSTANT_BYTES: usize = 128;

/// A compute shader, or a vertex and a fragment shader, compiled with one set of macros.
pub(crate) struct Variant {
    pub name: &'static str,
    pub macros: &'static [&'static str],
    /// SPIR-V, the vertex shader first.
    pub stages: &'static [&'static [u8]],
    /// The pass's descriptor set, by binding number.
    pub slots: &'static [Slot],
    /// The set that changes from draw to draw.
    pub draw_slots: &'static [Slot],
    /// The tables in its [`SlotKind::Addresses`], in order.
    pub addressed: &'static [&'static str],
    /// The specialisation constants that it reads.
    pub constants: &'static [u32],
    pub workgroup_size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub name: &'static str,
    pub kind: SlotKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SlotKind {
    Uniform,
    /// The uniform block that says where the tables are, in a variant that reads them by address.
    Addresses,
    ReadBuffer,
    WriteBuffer,
    /// A buffer of any size that shaders only read; see `table.glsl`.
    Table(Element),
    /// For `texelFetch`, which needs no sampler.
    Image,
    StorageImage,
    Texture,
    AccelerationStructure,
}

/// What a table is read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Element {
    Uint,
    Uvec2,
    Uvec4,
    Vec4,
}

/// The value of every specialisation constant, by its `constant_id`.
#[derive(Clone, Debug, Default)]
pub(crate) struct ConstantValues(pub Vec<u32>);

/// A variant with the values of all constants, since a user's version of it may read any.
#[derive(Clone, Debug)]
pub(crate) struct Specialised {
    pub variant: &'static Variant,
    pub(super) values: ConstantValues,
}

impl Variant {
    pub fn specialised(&'static self, all: &ConstantValues) -> Specialised {
        Specialised { variant: self, values: all.clone() }
    }
}

impl SlotKind {
    pub(super) fn descriptor_type(self) -> vk::DescriptorType {
        match self {
            Self::Uniform | Self::Addresses => vk::DescriptorType::UNIFORM_BUFFER,
            Self::ReadBuffer | Self::WriteBuffer => vk::DescriptorType::STORAGE_BUFFER,
            Self::Table(_) => vk::DescriptorType::UNIFORM_TEXEL_BUFFER,
            Self::Image => vk::DescriptorType::SAMPLED_IMAGE,
            Self::StorageImage => vk::DescriptorType::STORAGE_IMAGE,
            Self::Texture => vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
            Self::AccelerationStructure => vk::DescriptorType::ACCELERATION_STRUCTURE_KHR,
        }
    }
}

impl Element {
    pub fn bytes(self) -> u64 {
        match self {
            Self::Uint => 4,
            Self::Uvec2 => 8,
            Self::Uvec4 | Self::Vec4 => 16,
        }
    }

    pub(super) fn format(self) -> vk::Format {
        match self {
            Self::Uint => vk::Format::R32_UINT,
            Self::Uvec2 => vk::Format::R32G32_UINT,
            Self::Uvec4 => vk::Format::R32G32B32A32_UINT,
            Self::Vec4 => vk::Format::R32G32B32A32_SFLOAT,
        }
    }
}

// A variant is known by its name, so that looking up a pipeline never reads SPIR-V.
impl PartialEq for Variant {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Variant {}

impl Hash for Variant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl std::fmt::Debug for Variant {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}
