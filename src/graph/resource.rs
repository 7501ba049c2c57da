//! The images and buffers of a frame, as passes name them.

use ash::vk;

use crate::vulkan::{Clear, ImageDesc, SamplerDesc};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageId {
    pub(super) resource: usize,
    /// The one mip level that it shows; `None` for all of them.
    pub(super) level: Option<u32>,
}

/// What a `sampler2D` or `samplerCube` is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SampledImage {
    pub image: ImageId,
    pub sampler: SamplerDesc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BufferId {
    pub(super) resource: usize,
    /// The first byte that a storage binding shows.
    pub(super) offset: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UniformId(pub(super) usize);

/// One of the device's own BVHs of the scene, by its place among those given to [`Graph::record`](super::Graph::record).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AccelerationStructureId(pub usize);

/// The most of a storage buffer that every device can bind at once. A binding shows no more than this.
pub(crate) const LARGEST_BINDING: u64 = 1 << 27;

impl ImageId {
    /// A view of one mip level, which is an image of that level's size. A cube's is an array of six layers.
    pub fn level(self, level: u32) -> Self {
        Self { level: Some(level), ..self }
    }

    pub fn sampled(self, sampler: SamplerDesc) -> SampledImage {
        SampledImage { image: self, sampler }
    }
}

impl BufferId {
    /// The same buffer, bound as storage from `offset` on. This reaches beyond [`LARGEST_BINDING`].
    pub fn starting_at(self, offset: u64) -> Self {
        Self { offset, ..self }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Resource {
    pub name: String,
    pub kind: ResourceKind,
    pub fate: Fate,
}

impl Resource {
    pub fn levels(&self) -> u32 {
        match self.kind {
            ResourceKind::Image { desc, .. } => desc.mip_levels,
            ResourceKind::Buffer { .. } => 1,
        }
    }
}

/// What the plan keeps track of: a buffer, or one mip level of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Subresource {
    pub resource: usize,
    pub level: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ResourceKind {
    /// `usage` is what it has to allow beyond what this frame's passes do with it.
    Image {
        desc: ImageDesc,
        clear: Option<Clear>,
        usage: vk::ImageUsageFlags,
    },
    Buffer {
        size: u64,
    },
}

/// What becomes of a resource after the frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fate {
    Discarded,
    /// Nothing reads it, but it is drawn all the same.
    Unread,
    /// Later frames that declare it by the same name and size find it as this one left it.
    Persistent,
    Presented,
    ReadBack,
}
