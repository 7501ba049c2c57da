//! The explicit Vulkan layer, and the only place with `unsafe`.
//!
//! Every object has a debug name and is freed by `Drop`. Dropping does not destroy at once: it hands
//! the object to the device's [`retire`](setup::retire) queue, which destroys it when the last frame that could have
//! used it has finished. So a handle that was alive when a command was recorded outlives the command.
#![allow(unsafe_code)]

mod error;
mod programs;
mod recording;
mod resources;
mod setup;
mod shader;

pub(crate) use error::Result;
pub use error::VulkanError;
pub(crate) use programs::descriptors::{Descriptor, DescriptorSet};
pub(crate) use programs::pipeline::{Blend, DepthTest, PipelineDesc, Raster, TargetFormats, VertexStream};
pub(crate) use programs::pipelines::{Patience, Pipelines};
pub(crate) use programs::shader_choice::OnShaderError;
pub(crate) use recording::commands::{Attachment, LoadOp, StoreOp};
pub(crate) use recording::frames::{Frame, Frames};
pub(crate) use recording::ray_builds::{BuildJob, StructureBuild};
pub(crate) use recording::sync::{Barrier, State};
pub(crate) use recording::timers::GpuSpan;
pub(crate) use resources::acceleration_structure::{
    AccelerationStructure, AccelerationStructureRef, RayInstance,
};
pub(crate) use resources::buffer::{Buffer, BufferDesc, BufferSlice, Memory};
pub(crate) use resources::image::{Clear, Image, ImageDesc, ImageRef, Layers, Sampler, SamplerDesc};
pub(crate) use resources::swapchain::{Swapchain, SwapchainImage};
pub(crate) use setup::abilities::Abilities;
pub(crate) use setup::adapter::choose_device;
pub use setup::adapter::{DeviceInfo, DeviceKind};
pub(crate) use setup::device::{Device, DeviceRequest};
pub(crate) use setup::instance::Instance;
pub use setup::instance::ValidationLog;
pub(crate) use setup::renderdoc::RenderDoc;
pub(crate) use setup::retire::{FRAMES_IN_FLIGHT, FrameNumber};
pub(crate) use setup::simulation::Simulation;
pub(crate) use setup::surface::Surface;
pub(crate) use setup::work::Work;
pub(crate) use shader::{ConstantValues, Element, Slot, SlotKind, Specialised, Variant};
