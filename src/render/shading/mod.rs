//! The lit pass, which every frame's light comes from.

mod batches;
mod lit_geometry;

pub(super) use batches::light_band;
pub(super) use lit_geometry::{LIT_GEOMETRY, Lighting};
