//! The lit pass, which every frame's light comes from.

mod batches;
mod lit_geometry;
mod trace_surfaces;

pub(super) use batches::light_band;
pub(super) use lit_geometry::{LIT_GEOMETRY, Lighting};
