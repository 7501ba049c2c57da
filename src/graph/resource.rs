//! The images and buffers of a frame, as passes name them.

use ash::vk;

use crate::vulkan::{Clear, ImageDesc};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BufferId {
    pub(super) resource: usize,
    /// The first byte that a storage binding shows.
    pub(super) offset: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct UniformId(pub(super) usize);

/// The device's own BVH of the scene, which is given to [`Graph::record`](super::Graph::record).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct AccelerationStructureId;

/// The most of a storage buffer that every device can bind at once. A binding shows no more than this.
pub(crate) const LARGEST_BINDING: u64 = 1 << 27;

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
