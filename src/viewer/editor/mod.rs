//! All of the viewer's state, and what can be done to it. Knows nothing of winit or egui.

mod building;
mod choosing;
mod commands;
mod fetching;
mod files;
mod loading;
mod saving;
mod shown;
#[cfg(test)]
mod tests;
mod trees;

use std::path::PathBuf;
use std::sync::OnceLock;
use std::time::Instant;

pub use commands::{Command, Commands};
use glam::{DVec3, Vec3};
use loading::Files;
pub use loading::{Reading, Setup};
use trees::Trees;

use super::disk::{file_name, source_of};
use super::state::{
    Clock, Darkness, Document, Figures, Ground, MaterialRef, Navigator, Notices, Preview, Probe, Tool,
};
use crate::import::TextureSlot;
use crate::render::FrameOptions;
use crate::scene::{Bounds, Casters, Scene, Seconds};

pub struct Editor {
    pub document: Document,
    pub navigator: Navigator,
    pub clock: Clock,
    pub preview: Preview,
    pub probe: Option<Probe>,
    pub figures: Figures,
    pub notices: Notices,
    /// Its time and camera are not used; see [`Self::frame_options`].
    pub options: FrameOptions,
    pub layout: Layout,
    pub dialog: Option<Dialog>,
    pub requests: Requests,
    pub trees: Trees,
    shown: Shown,
    files: Files,
}

#[derive(Debug, Default)]
pub struct Layout {
    pub hides_panels: bool,
    pub shows_figures: bool,
    pub tab: Tab,
    /// The one that the material editor shows.
    pub material: Option<MaterialRef>,
    pub tool: Tool,
    pub shows_grid: bool,
    /// Whether a spot goes on facing the same point when it is moved.
    pub keeps_aim: bool,
    /// The point that one was last found to face.
    aim: Option<Vec3>,
    /// Whether a swarm's intensity stays as it is when its count is changed.
    pub count_brightens: bool,
    /// The cause whose banner was closed.
    pub known_darkness: Option<Darkness>,
    /// Of the file that was last chosen.
    last_folder: Option<PathBuf>,
    /// A dropped profile, and until when it waits to learn where the pointer is.
    landing: Option<(PathBuf, Instant)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tab {
    #[default]
    Lights,
    Materials,
    Objects,
    Scene,
}

/// A question that has to be answered before anything else is done.
#[derive(Clone, Debug, PartialEq)]
pub enum Dialog {
    Unsaved(Then),
    SaveAs {
        path: String,
        error: Option<String>,
        then: Then,
    },
    Overwrite {
        path: PathBuf,
        then: Then,
    },
    Choose {
        wanted: Wanted,
        path: String,
    },
    /// The system's file dialog is open, in place of this one.
    System(Box<Dialog>),
    /// These options would switch light culling off with very many lights.
    EveryLight(Box<FrameOptions>),
    Keys,
}

/// What a question about saving has interrupted.
#[derive(Clone, Debug, PartialEq)]
pub enum Then {
    Stay,
    Quit,
    New,
    Open(PathBuf),
    Restore(PathBuf),
}

/// What a file is asked for as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    Scene,
    Model,
    Texture(MaterialRef, TextureSlot),
    Environment,
    /// For the listed light of this number.
    Profile(usize),
    Slide(usize),
}

/// What only the window can do.
#[derive(Debug, Default)]
pub struct Requests {
    pub screenshot: bool,
    pub capture: bool,
    pub exit: bool,
}

/// The document's scene with the preview applied, and with no shadows until their trees are built.
#[derive(Default)]
struct Shown {
    /// `None` if that changes nothing.
    scene: Option<Scene>,
    /// `None` if it has to be made again.
    made_from: Option<(u64, Preview)>,
    version: u64,
    /// As its animations have it, with its bounds. `None` if that changes nothing.
    posed: Option<(Scene, Option<Bounds>)>,
    /// The version and the time.
    posed_for: Option<(u64, Seconds)>,
    /// Of the posed scene.
    casters: OnceLock<Casters>,
    /// The document's origin and bounds, as the view last knew them.
    frame: (DVec3, Option<Bounds>),
    /// With the ground grid as its last object.
    gridded: Option<(Ground, Scene)>,
    /// Counts the changes of the grid.
    grid_version: u64,
}

impl Editor {
    /// Starts loading.
    pub fn new(setup: Setup, options: FrameOptions) -> Self {
        Self {
            document: Document::default(),
            navigator: Navigator::default(),
            clock: Clock::new(options.time),
            preview: Preview::default(),
            probe: None,
            figures: Figures::default(),
            notices: Notices::default(),
            options,
            layout: Layout::default(),
            dialog: None,
            requests: Requests::default(),
            trees: Trees::new(setup.wake.clone()),
            shown: Shown::default(),
            files: Files::new(setup),
        }
    }

    /// The open scene's file name, with a star if it has unsaved edits.
    pub fn name(&self) -> String {
        let name = match self.files.loading.as_ref().filter(|_| !self.files.has_scene) {
            Some(loading) => loading.reading.name.clone(),
            None => file_name(source_of(&self.document.saved().origin)),
        };
        let star = if self.document.is_dirty() { "*" } else { "" };
        format!("{name}{star}")
    }

    /// Changes the scene, or says why not.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Scene) -> T) -> Option<T> {
        let outcome = self.document.edit(change);
        outcome.inspect_err(|invalid| self.notices.remark(format_args!("Not changed: {invalid}"))).ok()
    }
}
