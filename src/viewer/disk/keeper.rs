//! The thread that keeps a recovery file up to date, and writes the edits out when the viewer is ended.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::job::Wake;
use super::names::{claim_numbered, folder_of, stem_of};
use super::recovery::{Note, RecoveryFile};
use crate::import::{self, Loaded};
use crate::scene::Scene;

/// Edits that follow each other within this are written together.
const GATHERING: Duration = Duration::from_millis(500);
/// A disk that does not answer must not keep the viewer from ending.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

pub struct Unsaved {
    pub scene: Scene,
    /// What it is an edit of.
    pub saved: Arc<Loaded>,
}

/// Any thread may hold one. None of its calls uses thread-local storage, so they work while the process exits.
#[derive(Clone, Default)]
pub struct Keeper(Arc<(Mutex<State>, Condvar)>);

#[derive(Default)]
struct State {
    unsaved: Option<Arc<Unsaved>>,
    is_outdated: bool,
    /// Files whose edits are now among `unsaved`.
    inherited: Vec<RecoveryFile>,
    failure: Option<String>,
    is_ending: bool,
    has_ended: bool,
}

impl Keeper {
    /// With no `folder`, edits are written only at the end.
    pub fn start(folder: Option<PathBuf>, wake: Wake, warn: fn(&str)) -> Self {
        let keeper = Self::default();
        let own = keeper.clone();
        std::thread::spawn(move || own.work(folder.as_deref(), &wake, warn));
        keeper
    }

    /// `None` once nothing is unsaved.
    pub fn keep(&self, unsaved: Option<Unsaved>) {
        self.change(|state| {
            state.is_outdated |= unsaved.is_some() || state.unsaved.is_some();
            state.unsaved = unsaved.map(Arc::new);
        });
    }

    /// Removes `file` as soon as what was last kept is safe.
    pub fn inherit(&self, file: RecoveryFile) {
        self.change(|state| {
            state.inherited.push(file);
            state.is_outdated = true;
        });
    }

    /// Why the recovery file could not be written, once.
    pub fn take_failure(&self) -> Option<String> {
        self.state().failure.take()
    }

    /// Writes what is unsaved to a new file beside its scene too, says where, and returns when that is done.
    pub fn end(&self) {
        self.change(|state| state.is_ending = true);
        drop(self.0.1.wait_timeout_while(self.state(), LONGEST_WAIT, |state| !state.has_ended));
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state());
        self.0.1.notify_all();
    }

    fn work(&self, folder: Option<&Path>, wake: &Wake, warn: fn(&str)) {
        // The last is the one that is written to.
        let (mut files, mut has_failed) = (Vec::new(), false);
        loop {
            drop(self.0.1.wait_while(self.state(), |state| !state.is_outdated && !state.is_ending));
            drop(self.0.1.wait_timeout_while(self.state(), GATHERING, |state| !state.is_ending));
            let mut state = self.state();
            let (unsaved, is_ending) = (state.unsaved.clone(), state.is_ending);
            state.is_outdated = false;
            files.splice(..0, state.inherited.drain(..));
            drop(state);

            let written =
                unsaved.as_ref().zip(folder).map(|(unsaved, folder)| update(&mut files, folder, unsaved));
            match &written {
                Some(Ok(_)) => files.drain(..files.len() - 1).for_each(RecoveryFile::remove),
                Some(Err(error)) if !has_failed => {
                    self.state().failure = Some(format!("no recovery file is kept: {error}"));
                    wake();
                }
                None if unsaved.is_none() => files.drain(..).for_each(RecoveryFile::remove),
                _ => {}
            }
            has_failed = matches!(written, Some(Err(_)));
            if is_ending {
                unsaved.inspect(|unsaved| warn(&rescue(unsaved, written.and_then(Result::ok))));
                drop(files);
                return self.change(|state| state.has_ended = true);
            }
        }
    }
}

fn update(files: &mut Vec<RecoveryFile>, folder: &Path, unsaved: &Unsaved) -> Result<PathBuf, String> {
    let note = Note::of(&unsaved.saved);
    if files.last().is_none_or(|file| file.note != note) {
        let created = RecoveryFile::create(folder, note);
        files.push(created.map_err(|error| format!("{}: {error}", folder.display()))?);
    }
    let path = files[files.len() - 1].path.clone();
    import::save_scene(&unsaved.scene, &unsaved.saved, &path).map(|_| path).map_err(|error| error.to_string())
}

/// Returns what to tell the user.
fn rescue(Unsaved { scene, saved }: &Unsaved, recovery_file: Option<PathBuf>) -> String {
    let stem = stem_of(&saved.origin) + "-recovered";
    let write_in = |folder: PathBuf| {
        let path = claim_numbered(&folder, &stem, "toml").map_err(|error| error.to_string())?;
        let written = import::save_scene(scene, saved, &path);
        written.inspect_err(|_| drop(fs::remove_file(&path))).map_err(|error| error.to_string())?;
        Ok::<_, String>(path)
    };
    let beside = write_in(folder_of(&saved.origin)).or_else(|error| recovery_file.ok_or(error));
    match beside.or_else(|_| write_in(std::env::temp_dir())) {
        Ok(path) => format!("the unsaved edits are in {}", path.display()),
        Err(error) => format!("the unsaved edits could not be kept: {error}"),
    }
}
