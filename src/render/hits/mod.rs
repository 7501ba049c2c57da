//! The tables from which a shader makes the surface of a ray's hit; see docs/rays.md.

mod atlas;
mod materials;
mod meshes;
mod mip_levels;
mod tables;

pub(super) use mip_levels::{halved, level_sizes};
pub(super) use tables::{HitScene, HitTables, upload_hit_tables};
