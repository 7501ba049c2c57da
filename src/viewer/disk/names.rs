//! Names for the files that the viewer writes.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::import::{Origin, Temporary, write_atomically};

/// What loads it again: a path, or the name of a built-in scene.
pub fn source_of(origin: &Origin) -> Option<&Path> {
    match origin {
        Origin::SceneFile { path, .. } | Origin::ModelFile(path) => Some(path),
        Origin::BuiltIn(name) => Some(Path::new(name)),
        Origin::New => None,
    }
}

/// The scene's, or else the working folder.
pub fn folder_of(origin: &Origin) -> PathBuf {
    let own = source_of(origin).and_then(Path::parent).filter(|folder| folder.is_absolute());
    own.map_or_else(|| std::env::current_dir().unwrap_or_default(), PathBuf::from)
}

/// For showing.
pub fn file_name(source: Option<&Path>) -> String {
    let name = source.map_or("untitled".as_ref(), |path| path.file_name().unwrap_or(path.as_os_str()));
    name.to_string_lossy().replace(char::is_control, " ")
}

pub fn stem_of(origin: &Origin) -> String {
    source_of(origin).and_then(Path::file_stem).unwrap_or("untitled".as_ref()).to_string_lossy().into()
}

/// A path as people type or paste it: perhaps quoted, perhaps from `~`, perhaps after the folder that was offered.
pub fn typed_path(text: &str) -> PathBuf {
    let whole = expanded(text);
    let mut rests = text.match_indices(std::path::is_separator).map(|(at, _)| expanded(&text[at + 1..]));
    let is_astray = whole.parent().is_some_and(|folder| !folder.is_dir());
    rests
        .find(|rest| is_astray && rest.is_absolute() && rest.parent().is_some_and(Path::is_dir))
        .unwrap_or(whole)
}

fn expanded(text: &str) -> PathBuf {
    let path = Path::new(text.trim().trim_matches(['"', '\'']));
    path.strip_prefix("~").ok().zip(std::env::home_dir()).map_or(path.into(), |(rest, home)| home.join(rest))
}

/// Makes the first of `STEM-001.EXTENSION`, `STEM-002.EXTENSION`, … that does not exist, empty. So no
/// file is overwritten, even with two viewers in one folder.
pub fn claim_numbered(folder: &Path, stem: &str, extension: &str) -> io::Result<PathBuf> {
    let mut number = 1;
    loop {
        let path = folder.join(format!("{stem}-{number:03}.{extension}"));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            outcome => return outcome.map(|_| path),
        }
    }
}

/// Writes a new file in the working folder.
pub fn write_numbered(stem: &str, extension: &str, bytes: &[u8]) -> Result<PathBuf, String> {
    let folder = std::env::current_dir().unwrap_or_default();
    let written = Temporary::new(|| claim_numbered(&folder, stem, extension)).and_then(|(_listed, path)| {
        write_atomically(&path, bytes).inspect_err(|_| drop(fs::remove_file(&path))).map(|()| path)
    });
    written.map_err(|error| format!("cannot write to the working folder, {}: {error}", folder.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_is_taken_is_passed_over() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a-001.png"), "mine").unwrap();
        let claimed = [(); 2].map(|()| claim_numbered(folder.path(), "a", "png").unwrap());
        assert_eq!(claimed, ["a-002.png", "a-003.png"].map(|name| folder.path().join(name)));
        assert_eq!(fs::read(folder.path().join("a-001.png")).unwrap(), b"mine");
    }

    #[test]
    fn quotes_and_spaces_around_a_pasted_path_are_dropped() {
        assert_eq!(typed_path(" \"my scenes/a.toml\" "), Path::new("my scenes/a.toml"));
    }

    #[test]
    fn a_whole_path_that_is_pasted_after_the_offered_folder_replaces_it() {
        let folder = tempfile::tempdir().unwrap();
        let (offered, pasted) = (folder.path().join(""), folder.path().join("a.toml"));
        assert_eq!(typed_path(&format!("{}'{}'", offered.display(), pasted.display())), pasted);
        assert_eq!(typed_path(&format!("{}/a.toml", offered.display())), pasted);
    }
}
