//! The frame graph. A frame goes through it in three steps:
//!
//! 1. **Declare** ([`Graph`]): passes, in the order they run, say what they read and write.
//! 2. **Plan** ([`Plan`]): barriers, layouts, load and store operations, shared transient images and
//!    dropped passes follow from that. The plan is plain data, and needs no device.
//! 3. **Record** ([`Graph::record`]): resources come from a [`Pool`], and each pass gets its
//!    barriers, label, timer, attachments and descriptor set before its own commands.

mod declare;
mod dot;
mod plan;
mod pool;
mod record;
#[cfg(test)]
mod tests;
mod usage;

pub(crate) use declare::{BufferId, Graph, ImageId, PassBuilder, UniformId};
pub(crate) use plan::Plan;
pub(crate) use pool::Pool;
pub(crate) use record::{LARGEST_BINDING, PassContext, ReadBacks};
