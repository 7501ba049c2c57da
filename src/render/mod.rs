//! The renderer. `frame.rs` is the place to start: it lists the passes of one frame.
//!
//! `frame_plan.rs` asks each subject for its decisions. A subject's folder has those and its passes, and its shaders
//! are in the folder of the same name. Each uses only those before it: `common`, `budget`, `geometry`, `rays`,
//! `hits`, `lights`, `shadows`, `environment`, `shading`, `lamps`, `post`, `overlay`.

mod budget;
mod capture;
mod common;
mod engine;
mod environment;
mod error;
mod float_picture;
mod frame;
mod frame_plan;
mod geometry;
mod hits;
mod lamps;
mod lights;
mod options;
mod overlay;
mod own_shaders;
mod picture;
mod post;
mod rays;
mod renderer;
mod report;
mod sequence;
mod shaders;
mod shading;
mod shadows;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use capture::capture;
pub(crate) use common::{PixelSample, sample_count};
pub use error::RenderError;
pub use float_picture::LinearPicture;
pub(crate) use frame::frame_graph_dot;
pub(crate) use lights::is_approximated;
pub use options::{
    Background, Culling, FrameOptions, Msaa, RendererOptions, ShadowRays, ShadowTracing, View,
};
pub(crate) use overlay::{
    Gizmo, LightSource, Overlay, PanelMesh, PanelTexture, PanelVertex, arrow_position, gizmo_color,
    place_gizmos,
};
pub use picture::Picture;
pub(crate) use post::{HEAT_SCALE, LUX_SCALE, LUX_STEPS};
pub use renderer::Renderer;
pub(crate) use report::FrameReport;
pub use report::{FrameTimings, LightCounts, Timing};
pub use sequence::Sequence;
pub use window::WindowRenderer;
pub(crate) use window::{Presented, Redraw};
