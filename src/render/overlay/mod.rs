//! The unlit passes over the picture: light gizmos and the viewer's panels.

mod gizmo_meshes;
mod light_gizmos;
mod panels;

pub(super) use light_gizmos::light_gizmos;
pub(super) use panels::panels;
