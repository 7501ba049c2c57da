//! The renderer. `frame.rs` is the place to start: it lists the passes of one frame.

mod budget;
mod capture;
mod draw_list;
mod error;
mod features;
mod frame;
mod frame_input;
mod gizmo_meshes;
mod gizmos;
mod gpu_scene;
mod layout;
#[cfg(test)]
mod layout_tests;
mod light_order;
mod light_set;
mod options;
mod overlay;
mod passes;
mod picture;
mod renderer;
mod report;
mod swarm_cells;
mod tiles;
mod window;

/// The SPIR-V that `build.rs` made from `shaders/`.
mod shaders {
    use crate::vulkan::Shader;

    include!(concat!(env!("OUT_DIR"), "/shaders.rs"));
}

pub(crate) use capture::capture;
pub use error::RenderError;
pub(crate) use frame::frame_graph_dot;
pub(crate) use frame_input::PixelSample;
pub(crate) use gizmos::{Gizmo, LightSource, arrow_position, place_gizmos};
pub(crate) use light_set::is_approximated;
pub use options::{Culling, FrameOptions, Msaa, RendererOptions, View};
pub(crate) use overlay::Overlay;
pub(crate) use passes::HEAT_SCALE;
pub use picture::Picture;
pub use renderer::Renderer;
pub(crate) use report::{FrameReport, LightCounts};
pub(crate) use window::{Presented, WindowRenderer};
