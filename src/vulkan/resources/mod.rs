//! Buffers, images, the swapchain and the device's own trees.

pub(super) mod acceleration_structure;
pub(super) mod buffer;
pub(super) mod image;
pub(super) mod staging;
pub(super) mod swapchain;
