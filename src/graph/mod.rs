//! The frame graph. A frame goes through it in three steps:
//!
//! 1. **Declare** ([`Graph`]): passes, in the order they run, say what they read and write.
//! 2. **Plan** ([`Plan`]): barriers, layouts, load and store operations, pipelines, shared transient
//!    resources and dropped passes follow from that. The plan is plain data, and needs no device.
//! 3. **Record** ([`Graph::record`]): resources come from a [`Pool`], and each pass gets its
//!    barriers, label, timer, attachments and descriptor set before its own commands.

mod backings;
mod binding;
mod builder;
mod context;
mod declare;
mod dot;
mod hazards;
mod pass;
mod pipelines;
mod plan;
mod pool;
mod record;
mod resource;
#[cfg(test)]
mod tests;
mod usage;

pub(crate) use backings::{Borrowed, ReadBacks};
pub(crate) use binding::{Binding, Bound, Program};
pub(crate) use context::{PassContext, threads_per_dispatch};
pub(crate) use declare::Graph;
pub(crate) use pass::PipelineState;
pub(crate) use plan::Plan;
pub(crate) use pool::Pool;
pub(crate) use resource::{
    AccelerationStructureId, BufferId, ImageId, LARGEST_BINDING, SampledImage, UniformId,
};
