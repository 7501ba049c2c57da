//! The explicit Vulkan layer, and the only place with `unsafe`.
//!
//! Every object has a debug name and is freed by `Drop`. Dropping does not destroy at once: it hands
//! the object to the device's [`retire`] queue, which destroys it when the last frame that could have
//! used it has finished. So a handle that was alive when a command was recorded outlives the command.
#![allow(unsafe_code)]

mod abilities;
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
mod pipeline_cache;
mod pipelines;
mod pretence;
mod ray_builds;
mod ray_tree;
#[cfg_attr(target_os = "macos", path = "no_renderdoc.rs")]
mod renderdoc;
mod retire;
mod shader;
mod staging;
mod surface;
mod swapchain;
mod sync;
mod timers;
mod upload;
mod work;

pub(crate) use abilities::Abilities;
pub(crate) use adapter::choose_device;
pub use adapter::{DeviceInfo, DeviceKind};
pub(crate) use buffer::{Buffer, BufferDesc, BufferSlice, Memory};
pub(crate) use commands::{Attachment, LoadOp, StoreOp};
pub(crate) use descriptors::{Descriptor, DescriptorSet};
pub(crate) use device::{Device, DeviceRequest};
pub(crate) use error::Result;
pub use error::VulkanError;
pub(crate) use frames::{Frame, Frames};
pub(crate) use image::{Clear, Image, ImageDesc, ImageRef, Layers, Sampler, SamplerDesc};
pub(crate) use instance::Instance;
pub use instance::ValidationLog;
pub(crate) use pipeline::{Blend, DepthTest, PipelineDesc, Raster, TargetFormats, VertexStream};
pub(crate) use pipelines::{Patience, Pipelines};
pub(crate) use pretence::Pretence;
pub(crate) use ray_builds::TreeBuild;
pub(crate) use ray_tree::{RayInstance, RayTree, RayTreeRef};
pub(crate) use renderdoc::RenderDoc;
pub(crate) use retire::{FRAMES_IN_FLIGHT, FrameNumber};
pub(crate) use shader::{ConstantValues, Element, Slot, SlotKind, Specialised, Variant};
pub(crate) use surface::Surface;
pub(crate) use swapchain::{Swapchain, SwapchainImage};
pub(crate) use sync::{Barrier, State};
pub(crate) use timers::GpuSpan;
pub(crate) use work::Work;
