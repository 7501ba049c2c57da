//! The scene as rays see it: its BVHs, our own or the device's, and its alpha masks; see docs/rays.md.

mod acceleration_structures;
mod alpha_masks;
mod bvh_table;
mod bvhs;
mod casters;
mod hit_flags;
mod plan;
mod refit;

pub(super) use acceleration_structures::{AccelerationStructures, HIT_TLAS, SHADOW_TLAS};
pub(super) use bvhs::{Bvhs, upload_bvhs};
pub(super) use casters::{Casters, RayKinds};
pub(super) use plan::{LightNeeds, RayPlan};
