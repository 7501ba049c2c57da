//! Recovery files. Each is a scene file, beside a note that its viewer holds locked for as long as it runs.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use super::names::{claim_numbered, file_name, source_of};
use crate::import::{Loaded, Origin};

const NOTE_EXTENSION: &str = "lock";

/// What the edits were made to.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Note {
    /// `None` for a new scene.
    pub source: Option<String>,
    /// Of the scene file's text, unless `--set` changed what that says.
    checksum: Option<u32>,
}

impl Note {
    pub fn of(saved: &Loaded) -> Self {
        let checksum = match &saved.origin {
            Origin::SceneFile { text, .. } if saved.settings().is_empty() => Some(crc32fast::hash(text)),
            _ => None,
        };
        Self { source: source_of(&saved.origin).map(|path| path.to_string_lossy().into()), checksum }
    }
}

/// One that this viewer owns. Dropped, it stays on disk for the next.
#[derive(Debug)]
pub struct RecoveryFile {
    pub path: PathBuf,
    pub note: Note,
    lock: File,
}

impl RecoveryFile {
    /// Takes a name for the scene file, which is still to be written.
    pub fn create(folder: &Path, note: Note) -> io::Result<Self> {
        fs::create_dir_all(folder)?;
        // With the time in it, a name that another viewer has on offer never comes to mean other edits.
        let seconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs();
        let path = claim_numbered(folder, &format!("edits-{seconds}"), NOTE_EXTENSION)?;
        let mut lock = File::options().write(true).open(&path)?;
        // Where files cannot be locked, the edits are offered early rather than never.
        let _ = lock.lock();
        lock.write_all(&serde_json::to_vec(&note)?).and_then(|()| lock.sync_all())?;
        Ok(Self { path: path.with_extension("toml"), note, lock })
    }

    /// `None` if it is gone, or if a running viewer owns it.
    pub fn claim(path: &Path) -> Option<Self> {
        let mut lock =
            File::options().read(true).write(true).open(path.with_extension(NOTE_EXTENSION)).ok()?;
        if matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) || !path.is_file() {
            return None;
        }
        let mut text = Vec::new();
        // With a damaged note, the edits still make a new scene.
        let note = lock.read_to_end(&mut text).ok().and_then(|_| serde_json::from_slice(&text).ok());
        Some(Self { path: path.into(), note: note.unwrap_or_default(), lock })
    }

    pub fn remove(self) {
        let _ = fs::remove_file(&self.path);
        drop(self.lock);
        let _ = fs::remove_file(self.path.with_extension(NOTE_EXTENSION));
    }
}

/// One whose viewer has ended.
#[derive(Clone, Debug, PartialEq)]
pub struct Orphan {
    pub path: PathBuf,
    pub note: Note,
    pub written: SystemTime,
}

impl Orphan {
    /// The newest comes first.
    pub fn all_in(folder: &Path) -> Vec<Self> {
        let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let orphan = |path: PathBuf| {
            let note = RecoveryFile::claim(&path)?.note;
            Some(Self { written: path.metadata().and_then(|it| it.modified()).ok()?, path, note })
        };
        let mut all: Vec<_> =
            paths.filter(|it| it.extension() == Some("toml".as_ref())).filter_map(orphan).collect();
        all.sort_by_key(|it| std::cmp::Reverse(it.written));
        all
    }

    pub fn name(&self) -> String {
        self.note.source.as_ref().map_or("A new scene".into(), |source| file_name(Some(Path::new(source))))
    }

    /// Such as "5 minutes ago".
    pub fn age(&self) -> String {
        let seconds = self.written.elapsed().unwrap_or_default().as_secs();
        let units = [(86_400, "days"), (3600, "hours"), (60, "minutes")];
        let fitting = units.into_iter().find(|(length, _)| seconds >= 2 * length);
        fitting.map_or("a moment ago".into(), |(length, unit)| format!("{} {unit} ago", seconds / length))
    }
}
