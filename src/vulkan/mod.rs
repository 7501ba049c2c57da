//! The explicit Vulkan layer, and the only place with `unsafe`.
//!
//! Every object has a debug name and is freed by `Drop`. Dropping does not destroy at once: it hands
//! the object to the device's [`retire`] queue, which destroys it when the last frame that could have
//! used it has finished. So a handle that was alive when a command was recorded outlives the command.
#![allow(unsafe_code)]

mod adapter;
mod buffer;
mod commands;
mod descriptors;
mod device;
mod error;
mod frames;
mod image;
mod instance;
mod loader;
mod pipeline;
#[cfg_attr(target_os = "macos", path = "no_renderdoc.rs")]
mod renderdoc;
mod retire;
mod swapchain;
mod sync;
mod timers;
mod upload;

pub(crate) use adapter::choose_device;
pub use adapter::{DeviceInfo, DeviceKind};
pub(crate) use buffer::{Buffer, BufferDesc, BufferSlice, Memory};
pub(crate) use commands::{Attachment, LoadOp, StoreOp};
pub(crate) use descriptors::{Descriptor, DescriptorSet};
pub(crate) use device::Device;
pub use error::VulkanError;
pub(crate) use frames::{FRAMES_IN_FLIGHT, Frame, FrameNumber, Frames};
pub(crate) use image::{Clear, Image, ImageDesc, ImageRef, Sampler, SamplerDesc};
pub(crate) use instance::Instance;
pub use instance::ValidationLog;
pub(crate) use pipeline::{
    Blend, ComputePipeline, DepthTest, GraphicsPipeline, Shader, TargetFormats, VertexStream,
};
pub(crate) use renderdoc::RenderDoc;
pub(crate) use swapchain::{Surface, Swapchain, SwapchainImage};
pub(crate) use sync::{Barrier, State};
pub(crate) use timers::GpuSpan;

pub(crate) type Result<T> = std::result::Result<T, VulkanError>;
