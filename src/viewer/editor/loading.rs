//! The open scene's files, and loading them off the window's thread.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use crate::import::{self, LoadError, LoadOptions, Loaded, Progress, Setting};
use crate::scene::{EnvironmentMap, UpAxis};
use crate::viewer::disk::{Job, Wake, Watcher};

pub(super) struct Files {
    pub up: UpAxis,
    pub wake: Wake,
    pub warn: fn(&str),
    pub watcher: Watcher,
    pub loading: Option<Loading>,
    /// The scene as it is on disk, where that has changed under unsaved edits.
    pub conflict: Option<Box<Loaded>>,
    pub has_scene: bool,
    pub environment: Option<Job<ReadEnvironment>>,
}

/// With its warnings.
type ReadEnvironment = Result<(Arc<EnvironmentMap>, Vec<String>), LoadError>;

pub struct Loading {
    pub source: PathBuf,
    pub purpose: Purpose,
    pub progress: Arc<Progress>,
    pub started: Instant,
    pub(super) job: Job<Result<Loaded, LoadError>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Open,
    /// The files have changed.
    Reload,
    /// The user wants what is on disk.
    Revert,
}

impl Drop for Loading {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

impl Files {
    pub fn new(source: PathBuf, options: LoadOptions, wake: Wake, warn: fn(&str)) -> Self {
        let LoadOptions { up, settings, .. } = options;
        let watcher = Watcher::new(wake.clone());
        let mut files = Self {
            up,
            wake,
            warn,
            watcher,
            loading: None,
            conflict: None,
            has_scene: false,
            environment: None,
        };
        files.load(source, settings, Purpose::Open);
        files
    }

    pub fn load(&mut self, source: PathBuf, settings: Vec<Setting>, purpose: Purpose) {
        match source.canonicalize() {
            Ok(path) if purpose == Purpose::Open => self.watcher.note(&path),
            _ if purpose == Purpose::Open => {}
            _ => self.watcher.note_all(),
        }
        let options = LoadOptions { up: self.up, settings, ..LoadOptions::default() };
        let (progress, path) = (options.progress.clone(), source.clone());
        let job = Job::start(self.wake.clone(), move || import::load(&path, &options));
        self.loading = Some(Loading { source, purpose, progress, started: Instant::now(), job });
    }
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().replace(char::is_control, " ")
}
