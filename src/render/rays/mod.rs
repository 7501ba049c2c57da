//! The scene as rays see it: its BVHs, our own or the device's, and its alpha masks; see docs/shadows.md.

mod acceleration_structures;
mod alpha_masks;
mod bvh_table;
mod bvhs;
mod casters;
mod plan;
mod refit;

pub(super) use acceleration_structures::AccelerationStructures;
pub(super) use bvhs::{Bvhs, upload_bvhs};
pub(super) use casters::Casters;
pub(super) use plan::RayPlan;
