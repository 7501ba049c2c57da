//! Notices when a scene's files change, with no polling.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant, SystemTime};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::Wake;

/// Programs write a file in several steps, so it is left alone until it has been quiet this long.
const SETTLING: Duration = Duration::from_millis(80);

/// Some begin by emptying it, and an empty scene file is a valid one.
const SETTLING_EMPTY: Duration = Duration::from_secs(3);

/// Tells one version of a file from the next. `None` for a file that is not there.
type Stamp = Option<(SystemTime, u64)>;

pub struct Watcher {
    /// Each file as it was when it was last read or written.
    stamps: BTreeMap<PathBuf, Stamp>,
    shared: Arc<Mutex<Shared>>,
    /// Folders are watched, not files, because editors save by replacing a file.
    folders: Option<RecommendedWatcher>,
    /// When a file was first seen to have been emptied.
    emptied: Option<Instant>,
    wake: Wake,
}

#[derive(Default)]
struct Shared {
    /// The files, and what they link to.
    paths: Vec<PathBuf>,
    last_event: Option<Instant>,
}

impl Watcher {
    pub fn new(wake: Wake) -> Self {
        Self { stamps: BTreeMap::new(), shared: Arc::default(), folders: None, emptied: None, wake }
    }

    /// Call this before reading `file` and after writing it.
    pub fn note(&mut self, file: &Path) {
        self.stamps.insert(file.into(), stamp(file));
    }

    /// Call this before reading all of them again.
    pub fn note_all(&mut self) {
        self.stamps.iter_mut().for_each(|(file, noted)| *noted = stamp(file));
    }

    /// Watches `files` and no others. They need not exist yet.
    pub fn watch<'a>(&mut self, files: impl IntoIterator<Item = &'a PathBuf>) -> notify::Result<()> {
        let noted =
            |file: &PathBuf| (file.clone(), self.stamps.get(file).copied().unwrap_or_else(|| stamp(file)));
        self.stamps = files.into_iter().map(noted).collect();
        let outcome = self.watch_folders();
        // One of them may have changed while it was being read.
        lock(&self.shared).last_event = self.has_changed().then(Instant::now);
        outcome
    }

    /// When [`Self::take_change`] should next be called.
    pub fn due(&self) -> Option<Instant> {
        lock(&self.shared).last_event.map(|at| at + SETTLING)
    }

    /// Whether a file differs from how it was noted, and has settled.
    pub fn take_change(&mut self, now: Instant) -> bool {
        if lock(&self.shared).last_event.take_if(|at| *at + SETTLING <= now).is_none() {
            return false;
        }
        // A folder may have been made or replaced. If watching fails, `watch` has said so or soon will.
        let _ = self.watch_folders();
        let is_emptied =
            |(file, noted): (&PathBuf, &Stamp)| stamp(file).is_some_and(|it| it.1 == 0 && Some(it) != *noted);
        self.emptied = self.stamps.iter().any(is_emptied).then(|| self.emptied.unwrap_or(now));
        if let Some(until) = self.emptied.map(|at| at + SETTLING_EMPTY).filter(|until| now < *until) {
            lock(&self.shared).last_event.get_or_insert(until);
            return false;
        }
        self.has_changed()
    }

    fn has_changed(&self) -> bool {
        self.stamps.iter().any(|(file, noted)| stamp(file) != *noted)
    }

    fn watch_folders(&mut self) -> notify::Result<()> {
        let targets = self.stamps.keys().filter_map(|file| file.canonicalize().ok());
        let paths: Vec<_> = self.stamps.keys().cloned().chain(targets).collect();
        let nearest_folder =
            |path: &PathBuf| path.ancestors().skip(1).find(|each| each.is_dir()).map(PathBuf::from);
        let folders: BTreeSet<_> = paths.iter().filter_map(nearest_folder).collect();
        lock(&self.shared).paths = paths;
        if folders.is_empty() {
            self.folders = None;
            return Ok(());
        }
        let (shared, wake) = (self.shared.clone(), self.wake.clone());
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let mut shared = lock(&shared);
            if event.is_ok_and(|event| concerns(&event, &shared.paths)) {
                shared.last_event = Some(Instant::now());
                wake();
            }
        })?;
        let outcomes = folders.iter().map(|folder| watcher.watch(folder, RecursiveMode::NonRecursive));
        let outcome = outcomes.fold(Ok(()), Result::and);
        self.folders = Some(watcher);
        outcome
    }
}

fn concerns(event: &notify::Event, files: &[PathBuf]) -> bool {
    let is_watched = |path: &PathBuf| files.iter().any(|file| file.starts_with(path));
    event.need_rescan() || (!matches!(event.kind, EventKind::Access(_)) && event.paths.iter().any(is_watched))
}

fn stamp(file: &Path) -> Stamp {
    let metadata = file.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

fn lock(shared: &Mutex<Shared>) -> MutexGuard<'_, Shared> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_file_that_appears_in_a_new_folder_is_a_change_and_our_own_write_is_not() {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().canonicalize().unwrap().join("textures/wall.png");
        let (sender, woken) = mpsc::channel();
        let mut watcher = Watcher::new(Arc::new(move || sender.send(()).unwrap_or_default()));
        watcher.watch([&file]).unwrap();
        let settled = |watcher: &mut Watcher| {
            while watcher.due().is_none() {
                woken.recv_timeout(Duration::from_secs(60)).unwrap();
            }
            watcher.take_change(Instant::now() + 1000 * SETTLING)
        };
        std::fs::create_dir(file.parent().unwrap()).unwrap();
        assert!(!settled(&mut watcher));
        std::fs::write(&file, "theirs").unwrap();
        assert!(settled(&mut watcher));
        std::fs::write(&file, "ours").unwrap();
        watcher.note(&file);
        assert!(!settled(&mut watcher));

        std::fs::write(&file, "").unwrap();
        assert!(!settled(&mut watcher), "it may be about to be filled");
        assert!(watcher.take_change(Instant::now() + 1000 * SETTLING + 2 * SETTLING_EMPTY));
    }
}
