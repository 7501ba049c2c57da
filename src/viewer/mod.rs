//! The viewer: a window on a scene, and an editor of it.
//!
//! Imports point down this list: `app` (the event loop), `screen` (the window and its renderer), `ui`
//! (egui), `editor` (commands and files), `disk`, `state`.

mod app;
mod disk;
mod editor;
mod focus;
mod input;
mod live_shaders;
mod overlay;
mod pointer_lock;
mod screen;
mod state;
mod ui;

use std::path::PathBuf;
use std::time::Duration;

pub(crate) use app::run;

use crate::import::{LoadError, LoadOptions};
use crate::render::{FrameOptions, Msaa, RenderError, RendererOptions};
use crate::scene::Overrides;

pub(crate) struct ViewerOptions {
    /// A scene file, a model file or the name of a built-in scene. `None` starts a new scene.
    pub source: Option<PathBuf>,
    /// Its settings are for `source` alone, and last until that is saved.
    pub load: LoadOptions,
    pub renderer: RendererOptions,
    /// How frames are drawn at first. Its size is the window's.
    pub frame: FrameOptions,
    /// Whether that size is for a display of scale 1, and grows with the real scale.
    pub scales_size: bool,
    /// Replaces the frame's. `None` leaves the choice to the kind of device.
    pub msaa: Option<Msaa>,
    pub overrides: Overrides,
    /// Draws this many frames without pause, and closes.
    pub frames: Option<u32>,
    /// The folder for recovery files.
    pub recovery: Option<PathBuf>,
    /// Whether files are chosen in the system's dialog, where there is one.
    pub uses_system_dialog: bool,
    /// Gets each warning, which the window shows too.
    pub warn: fn(&str),
}

/// What was drawn of the scene while the window was open.
#[derive(Debug, Default)]
pub(crate) struct Summary {
    pub frames: u32,
    pub duration: Duration,
    pub most_device_bytes: u64,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ViewerError {
    #[error(
        "there is no display to open a window on ({0}); `glowworm render SCENE -o picture.png` draws \
         without one"
    )]
    NoDisplay(String),
    #[error("the window system failed: {0}")]
    WindowSystem(String),
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Render(#[from] RenderError),
}
