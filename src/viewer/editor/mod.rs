//! All of the viewer's state, and what can be done to it. Knows nothing of winit or egui.

mod commands;
mod environment;
mod files;
mod loading;
#[cfg(test)]
mod tests;
mod trees;

use std::cell::OnceCell;
use std::path::PathBuf;
use std::time::{Duration, Instant};

pub use commands::{Command, Commands};
use loading::Files;
use trees::Trees;

use super::disk::Wake;
use super::state::{
    Clock, Document, Figures, MaterialRef, Moment, Navigator, Notices, ObjectRef, Preview, Probe,
};
use crate::import::LoadOptions;
use crate::render::FrameOptions;
use crate::scene::{Casters, Eye, Ray, Scene};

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
    /// The one that the list of objects has selected.
    pub object: Option<ObjectRef>,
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
    Open {
        path: String,
    },
    /// Culling is about to be switched off with very many lights.
    EveryLight,
    Keys,
}

/// What a question about saving has interrupted.
#[derive(Clone, Debug, PartialEq)]
pub enum Then {
    Stay,
    Quit,
    Open(PathBuf),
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
    casters: OnceCell<Casters>,
}

impl Editor {
    /// Starts loading `source`.
    pub fn new(
        source: PathBuf,
        load: LoadOptions,
        options: FrameOptions,
        wake: Wake,
        warn: fn(&str),
    ) -> Self {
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
            trees: Trees::new(wake.clone()),
            shown: Shown::default(),
            files: Files::new(source, load, wake, warn),
        }
    }

    /// The scene to draw, as of the last [`Self::settle`].
    pub fn shown(&self) -> &Scene {
        self.shown.scene.as_ref().unwrap_or(self.document.scene())
    }

    /// Differs whenever [`Self::shown`] does.
    pub fn version(&self) -> u64 {
        self.shown.version
    }

    /// What is shown, for rays to be sent through.
    pub fn moment(&self) -> Moment<'_> {
        let scene = self.shown();
        let casters = scene.render.shadows.then(|| self.shown.casters.get_or_init(|| Casters::of(scene)));
        Moment { scene, version: self.version(), casters, time: self.clock.time, eye: self.eye() }
    }

    pub fn frame_options(&self) -> FrameOptions {
        FrameOptions { time: self.clock.time, camera: Some(self.navigator.camera()), ..self.options }
    }

    pub fn eye(&self) -> Eye {
        self.navigator.camera().eye(self.document.bounds(), self.options.aspect())
    }

    /// The open scene's file name, with a star if it has unsaved edits.
    pub fn name(&self) -> String {
        let source =
            self.loading().filter(|_| !self.has_scene()).map_or(self.document.source(), |it| &it.source);
        let star = if self.document.is_dirty() { "*" } else { "" };
        format!("{}{star}", loading::file_name(source))
    }

    /// Brings all that follows from the document up to date.
    pub fn settle(&mut self) {
        let Self { document, preview, shown, .. } = self;
        preview.solo = preview.solo.and(document.selection());
        let made_from = (document.revision(), *preview);
        if shown.made_from.replace(made_from) != Some(made_from) {
            shown.version += 1;
            shown.scene = (*preview != Preview::default()).then(|| document.scene().clone());
            shown.scene.iter_mut().for_each(|scene| preview.apply(scene));
            // A flashlight is one light too many for a scene at the limit.
            shown.scene.take_if(|scene| scene.validate().is_err());
            if !self.trees.provide(document.scene()) {
                shown.scene.get_or_insert_with(|| document.scene().clone()).render.shadows = false;
            }
            if shown.casters.get().is_some_and(|casters| !casters.suit(document.scene())) {
                shown.casters.take();
            }
            self.clock.follow(shown.scene.as_ref().unwrap_or(document.scene()));
        }
        let home = document.scene().camera_or_framing(document.bounds(), self.options.aspect());
        self.navigator.follow(home, document.scale());
    }

    /// Shows the shadows if their trees have just been built, and returns whether it did.
    fn take_trees(&mut self) -> bool {
        let are_built = self.trees.take_finished();
        if are_built {
            self.shown.made_from = None;
            self.settle();
        }
        are_built
    }

    /// Lets time pass. Returns how soon it should be called again, if anything is changing by itself.
    pub fn tick(&mut self, now: Instant) -> Option<Duration> {
        self.settle();
        self.clock.tick(now);
        self.clock.is_running().then_some(Duration::ZERO)
    }

    /// Changes the scene, or says why not.
    pub fn edit<T>(&mut self, change: impl FnOnce(&mut Scene) -> T) -> Option<T> {
        let outcome = self.document.edit(change);
        outcome.inspect_err(|invalid| self.notices.remark(format_args!("Not changed: {invalid}"))).ok()
    }

    /// Shows the lights at the point that `ray` meets, if any.
    pub fn inspect(&mut self, ray: Ray) {
        self.probe = Probe::new(ray, &self.moment());
        let hit = self.probe.as_ref().map(|probe| &probe.reading.hit);
        let material =
            hit.and_then(|hit| MaterialRef::drawn_with(self.shown(), hit.piece.object, hit.own_material));
        self.layout.material = material.or(self.layout.material);
        if self.layout.tab == Tab::Objects {
            self.layout.object = hit.map(|hit| ObjectRef::Piece(hit.piece));
        }
    }

    /// Returns how soon it should be called again, if the probe is still out of date.
    pub fn refresh_probe(&mut self) -> Option<Duration> {
        let mut probe = Some(self.probe.take()?);
        let rest = Probe::refresh(&mut probe, &self.moment());
        self.probe = probe;
        rest
    }
}
