//! The passes that draw the scene's triangles.

mod cull_instances;
mod depth_prepass;
mod draws;
mod lit_geometry;
mod skin_vertices;

pub(super) use cull_instances::{cull_instances, upload_instances};
pub(super) use depth_prepass::{Prepass, depth_prepass};
pub(super) use lit_geometry::{Lighting, lit_geometry};
pub(super) use skin_vertices::skin_vertices;
