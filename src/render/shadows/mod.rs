//! The BVHs of what casts shadows, and the passes that trace them in shaders; see docs/shadows.md.

mod alpha_masks;
mod bvh_table;
mod bvhs;
mod refit;
mod shafts;

pub(super) use bvhs::{Bvhs, upload_bvhs};
pub(super) use shafts::{Packets, TracedPairs, bound_packets, trace_pairs};
