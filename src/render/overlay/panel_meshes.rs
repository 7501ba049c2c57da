//! What the viewer wants drawn over the picture.

use std::collections::HashMap;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::Vec2;

use crate::scene::Texture;

/// It keeps whole textures on the host, so a frame that is skipped or drawn twice loses no update to them.
#[derive(Default)]
pub(crate) struct Overlay {
    pub meshes: Vec<PanelMesh>,
    pub pixels_per_point: f32,
    pub textures: HashMap<PanelTexture, Arc<Texture>>,
    /// Those that this frame is the last to draw with.
    pub freed: Vec<PanelTexture>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PanelTexture(pub u64);

/// Places are in points.
pub(crate) struct PanelMesh {
    /// The top left and the bottom right of what shows of it.
    pub clip: [Vec2; 2],
    pub texture: PanelTexture,
    pub vertices: Vec<PanelVertex>,
    pub indices: Vec<u32>,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct PanelVertex {
    pub position: Vec2,
    pub uv: Vec2,
    pub color: [u8; 4],
}
