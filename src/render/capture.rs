//! One frame as a RenderDoc capture.

use std::io;

use super::engine::Engine;
use super::{FrameOptions, RenderError, Renderer, RendererOptions};
use crate::import::Temporary;
use crate::scene::Scene;
use crate::vulkan::RenderDoc;

const NO_RENDERDOC: &str = if cfg!(target_os = "macos") {
    "RenderDoc does not run on macOS; capture the frame on Linux or Windows, or use `glowworm graph` to see \
     its passes and `glowworm bench` to time them"
} else {
    "RenderDoc's Vulkan layer is not installed; get RenderDoc from https://renderdoc.org (on Debian or \
     Ubuntu: `apt install renderdoc`), and if you unpack it by hand, run `renderdoccmd vulkanlayer \
     --register --user`"
};

pub(crate) struct Capture {
    /// The contents of an `.rdc` file.
    pub bytes: Vec<u8>,
    /// See [`Renderer::take_warnings`].
    pub warnings: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum CaptureError {
    #[error("{NO_RENDERDOC}")]
    NoRenderDoc,
    #[error("RenderDoc could not write its capture in the temporary folder: {0}")]
    NotWritten(#[from] io::Error),
    #[error(transparent)]
    Render(#[from] RenderError),
}

/// Draws the frame as [`Renderer::render`] does, on a device of its own with RenderDoc's layer.
pub(crate) fn capture(
    scene: &Scene,
    frame: &FrameOptions,
    options: &RendererOptions,
) -> Result<Capture, CaptureError> {
    let loaded = RenderDoc::load(options.validation.as_ref()).map_err(RenderError::from)?;
    let (mut renderdoc, instance) = loaded.ok_or(CaptureError::NoRenderDoc)?;
    let engine = Engine::new(instance.clone(), None, options).map_err(RenderError::from)?;
    let mut renderer = Renderer::around(engine, options).map_err(RenderError::from)?;
    // The first frame uploads the scene and sizes the light lists, which would clutter the capture.
    renderer.render(scene, frame)?;

    let (_listed, folder) = Temporary::new(tempfile::tempdir)?;
    let name = folder.path().to_str().ok_or_else(|| io::Error::other("its name is not Unicode"))?;
    let (drawn, path) = renderdoc.capture(&instance, name, || renderer.render(scene, frame));
    drawn?;
    let bytes = std::fs::read(path.ok_or_else(|| io::Error::other("it gave no reason"))?)?;
    Ok(Capture { bytes, warnings: renderer.take_warnings() })
}
