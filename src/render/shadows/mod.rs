//! The passes that trace shadows for whole tiles, before the lit pass; see docs/shadows.md.

mod cones;
mod queues;
mod shafts;

pub(super) use shafts::{Packets, TracedPairs, bound_packets, trace_pairs};
