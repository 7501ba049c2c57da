//! The renderer. `frame.rs` is the place to start: it lists the passes of one frame.
//!
//! `input` decides a frame on the host, and `resident` keeps the scene on the device. The passes are in
//! `lights`, `shadows`, `environment`, `geometry`, `output` and `overlay`, and their shaders in folders of the same names.

mod capture;
mod engine;
mod environment;
mod error;
mod float_picture;
mod frame;
mod geometry;
mod input;
mod lights;
mod options;
mod output;
mod overlay;
mod own_shaders;
mod picture;
mod renderer;
mod report;
mod resident;
mod sequence;
mod shaders;
mod shadows;
mod shared;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use capture::capture;
pub use error::RenderError;
pub use float_picture::LinearPicture;
pub(crate) use frame::frame_graph_dot;
pub(crate) use input::{
    LightSource, Overlay, PanelMesh, PanelTexture, PanelVertex, PixelSample, arrow_position, is_approximated,
    place_gizmos,
};
pub use options::{Background, Culling, FrameOptions, Msaa, RendererOptions, ShadowRays, View};
pub(crate) use output::HEAT_SCALE;
pub use picture::Picture;
pub use renderer::Renderer;
pub(crate) use report::FrameReport;
pub use report::{FrameTimings, LightCounts, Timing};
pub use sequence::Sequence;
pub use window::WindowRenderer;
pub(crate) use window::{Presented, Redraw};
