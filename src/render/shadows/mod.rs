//! The trees of what casts shadows, and the passes that trace them in shaders; see docs/shadows.md.

mod cut_outs;
mod refit;
mod shafts;
mod tree_table;
mod trees;

pub(super) use shafts::{Packets, TracedPairs, bound_packets, trace_pairs};
pub(super) use trees::{Trees, upload_trees};
