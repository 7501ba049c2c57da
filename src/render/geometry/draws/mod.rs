//! From a scene's objects to the draw calls of one view.

mod blend_order;
mod call;
mod in_view;
mod instance;
mod list;
mod occlusion;
mod outline;
mod overlaps;

pub(in crate::render) use call::{DrawCall, Slot};
pub(in crate::render) use in_view::DrawCalls;
pub(in crate::render) use instance::{GEOMETRY_STREAMS, Instance};
pub(in crate::render) use list::{Draw, DrawList, PipelineKey, Skinned};
