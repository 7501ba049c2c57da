//! The passes that draw the scene's triangles.

mod cull_copies;
mod depth_prepass;
mod draws;
mod lit_geometry;
mod pose_vertices;

pub(super) use cull_copies::{cull_copies, upload_copies};
pub(super) use depth_prepass::{Prepass, depth_prepass};
pub(super) use lit_geometry::{Lighting, lit_geometry};
pub(super) use pose_vertices::pose_vertices;
