//! The open scene's files, and loading them off the window's thread.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use glam::Vec3;

use crate::import::{
    self, AssetName, Assets, LoadError, LoadOptions, Loaded, Progress, Setting, TextureSlot,
};
use crate::scene::{ModelSource, Scene, Shading, UpAxis};
use crate::viewer::disk::{Chooser, Chosen, Job, Keeper, Orphan, RecoveryFile, Wake, Watcher, file_name};
use crate::viewer::state::MaterialRef;

/// How an editor starts.
pub struct Setup {
    /// `None` for a new scene.
    pub source: Option<PathBuf>,
    pub load: LoadOptions,
    /// The folder for recovery files.
    pub recovery: Option<PathBuf>,
    pub wake: Wake,
    pub warn: fn(&str),
}

pub(super) struct Files {
    pub up: UpAxis,
    /// The model's camera that the command line chose, until the scene is saved or left.
    pub camera: Option<String>,
    pub wake: Wake,
    pub warn: fn(&str),
    pub watcher: Watcher,
    pub loading: Option<Loading>,
    /// The scene as it is on disk, where that has changed under unsaved edits.
    pub conflict: Option<Box<Loaded>>,
    /// Whether restored edits were made to another text than the file now has.
    pub has_diverged: bool,
    pub has_scene: bool,
    pub fetches: Vec<Fetch>,
    /// Those that edits have brought in.
    pub added: BTreeSet<PathBuf>,
    /// The models that are known to have all the tangents that they can.
    pub with_tangents: HashSet<AssetName>,
    pub keeper: Keeper,
    pub orphans: Vec<Orphan>,
    pub chooser: Option<Chooser>,
    pub choosing: Option<Job<Chosen>>,
}

/// A file that is being read. Dropping it ends that soon.
pub struct Reading {
    pub name: String,
    pub progress: Arc<Progress>,
    pub started: Instant,
}

pub struct Loading {
    pub reading: Reading,
    pub purpose: Purpose,
    pub(super) job: Job<Result<Arrival, LoadError>>,
}

pub(super) struct Arrival {
    pub loaded: Loaded,
    /// The models and pictures that only the edits use.
    pub added: Assets,
    /// Edits of `loaded`, and where they were.
    pub restored: Option<(Loaded, RecoveryFile)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Open,
    /// The files have changed.
    Reload,
    /// The user wants what is on disk.
    Revert,
}

pub struct Fetch {
    pub reading: Reading,
    pub(super) name: AssetName,
    pub(super) edit: Edit,
    pub(super) job: Job<(Assets, Option<LoadError>)>,
}

/// What a model, picture or profile is being read for, with enough to tell that this is still there.
#[derive(PartialEq)]
pub(super) enum Edit {
    Add,
    Upright {
        object: usize,
        source: ModelSource,
    },
    Texture {
        material: MaterialRef,
        name: String,
        slot: TextureSlot,
    },
    Environment,
    /// A light's profile or slide.
    Fitting {
        light: usize,
        name: String,
        position: Vec3,
    },
    Tangents,
}

impl Reading {
    fn of(source: Option<&Path>) -> Self {
        Self { name: file_name(source), progress: Arc::default(), started: Instant::now() }
    }
}

impl Drop for Reading {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl Files {
    pub fn new(Setup { source, load, recovery, wake, warn }: Setup) -> Self {
        let mut files = Self {
            up: load.up,
            camera: load.camera,
            warn,
            watcher: Watcher::new(wake.clone()),
            loading: None,
            conflict: None,
            has_diverged: false,
            has_scene: false,
            fetches: Vec::new(),
            added: BTreeSet::new(),
            with_tangents: HashSet::new(),
            orphans: recovery.as_deref().map(Orphan::all_in).unwrap_or_default(),
            keeper: Keeper::start(recovery, wake.clone(), warn),
            chooser: None,
            choosing: None,
            wake,
        };
        files.load(source, load.settings, Purpose::Open, Assets::default());
        files
    }

    /// Those of `in_use` that the scene's file does not name are read again too.
    pub fn load(
        &mut self,
        source: Option<PathBuf>,
        settings: Vec<Setting>,
        purpose: Purpose,
        in_use: Assets,
    ) {
        let (reading, options) = self.prepare(source.as_deref(), settings, purpose);
        let job = Job::start(self.wake.clone(), move || {
            let loaded = source.map_or_else(|| Ok(new_scene()), |path| import::load(&path, &options))?;
            let names = in_use.missing_from(&Assets::of(&loaded.scene));
            let (mut added, failure) = Assets::read(names, false, &options.progress);
            added.warnings.extend(failure.map(|error| error.to_string()));
            Ok(Arrival { loaded, added, restored: None })
        });
        self.loading = Some(Loading { reading, purpose, job });
    }

    /// Opens the scene that the edits in `file` were made to, or a new one if that cannot be read any more.
    pub fn restore(&mut self, file: RecoveryFile) {
        let source = file.note.source.clone().map(PathBuf::from);
        let (reading, options) = self.prepare(source.as_deref(), Vec::new(), Purpose::Open);
        let job = Job::start(self.wake.clone(), move || {
            let mut edited = import::load(&file.path, &options)?;
            import::embed_again(&mut edited.scene, file.path.parent().unwrap_or(&file.path));
            let loaded = source.and_then(|path| import::load(&path, &options).ok()).unwrap_or_else(new_scene);
            Ok(Arrival { loaded, added: Assets::of(&edited.scene), restored: Some((edited, file)) })
        });
        self.loading = Some(Loading { reading, purpose: Purpose::Open, job });
    }

    fn prepare(
        &mut self,
        source: Option<&Path>,
        settings: Vec<Setting>,
        purpose: Purpose,
    ) -> (Reading, LoadOptions) {
        match source.and_then(|path| path.canonicalize().ok()) {
            Some(path) if purpose == Purpose::Open => self.watcher.note(&path),
            _ if purpose == Purpose::Open => {}
            _ => self.watcher.note_all(),
        }
        let reading = Reading::of(source);
        let (camera, progress) = (self.camera.clone(), reading.progress.clone());
        let options = LoadOptions { up: self.up, settings, camera, progress };
        (reading, options)
    }

    pub fn fetch(&mut self, name: AssetName, edit: Edit) {
        let reading = Reading::of(Some(&name.path));
        let (names, tangents, progress) =
            (vec![name.clone()], edit == Edit::Tangents, reading.progress.clone());
        let job = Job::start(self.wake.clone(), move || Assets::read(names, tangents, &progress));
        self.fetches.push(Fetch { reading, name, edit, job });
    }
}

/// Its background is not black, so that an object shows before it is lit.
fn new_scene() -> Loaded {
    let mut scene = Scene::default();
    (scene.render.shadows, scene.render.background) = (true, Vec3::splat(0.02));
    scene.render.shading = Shading::Physical;
    Loaded::new(scene)
}
