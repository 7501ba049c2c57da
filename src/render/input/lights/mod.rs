//! Where each light of a frame goes.

pub(super) mod headlamp;
mod light_order;
pub(super) mod light_set;
pub(super) mod listed;
mod swarm_cells;
