//! What `build.rs` made from `shaders/`: a module for each program, and the structures that they share.
#![allow(
    dead_code,
    unused_mut,
    clippy::let_and_return,
    clippy::useless_conversion,
    reason = "written alike for every shader"
)]

use crate::vulkan::ConstantValues;

mod prelude {
    pub(super) use crate::graph::{
        AccelerationStructureId, Binding, Bound, BufferId, ImageId, Program, UniformId,
    };
    pub(super) use crate::vulkan::{
        BufferSlice, Descriptor, DescriptorSet, Element, Frame, ImageRef, Result, Sampler, Slot, SlotKind,
        Variant,
    };
}

include!(concat!(env!("OUT_DIR"), "/shared.rs"));
include!(concat!(env!("OUT_DIR"), "/shaders.rs"));
