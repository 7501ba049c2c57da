//! The unlit passes over the picture: light gizmos, a legend and the viewer's panels.

mod gizmo_meshes;
mod gizmos;
mod light_gizmos;
mod light_wires;
mod lux_legend;
mod panel_meshes;
mod panels;
mod wires;

pub(super) use gizmos::gizmos_of;
pub(crate) use gizmos::{Gizmo, LightSource, arrow_position, gizmo_color, place_gizmos};
pub(super) use light_gizmos::light_gizmos;
pub(super) use lux_legend::lux_legend;
pub(crate) use panel_meshes::{Overlay, PanelMesh, PanelTexture, PanelVertex};
pub(super) use panels::{PanelTextures, panels};
