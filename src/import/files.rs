//! Finding and reading files, on disk or embedded, under the names that other files give them.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;

use super::error::within_limit;
use super::{LoadError, built_in, text};

/// Where exporters and download sites put a model's pictures, from the model's folder.
const TEXTURE_FOLDERS: [&str; 7] =
    ["textures", "texture", "tex", "maps", "images", "materials", "../textures"];

/// How far to look for a file that is not where its name says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Search {
    /// For a name that a person wrote: slashes and letter case may differ.
    AsWritten,
    /// For a name that an exporter wrote: the file may have been moved as well.
    Nearby,
}

#[derive(Default)]
pub(super) struct Files {
    touched: BTreeSet<PathBuf>,
    /// For each folder that was searched, its entries by their folded names.
    listings: HashMap<PathBuf, HashMap<String, OsString>>,
}

impl Files {
    /// Notes that the outcome of this load depends on `path`.
    pub fn touch(&mut self, path: &Path) {
        self.touched.insert(path.into());
    }

    /// Embedded files too.
    pub fn touched(&self) -> impl Iterator<Item = &Path> {
        self.touched.iter().map(PathBuf::as_path)
    }

    pub fn read(&mut self, path: &Path, size_limit: u64) -> Result<Cow<'static, [u8]>, LoadError> {
        self.touch(path);
        read(path, size_limit)
    }

    /// The file that `name` means, from the first of `folders` that has it, or else the place where
    /// it should have been.
    pub fn find(&mut self, name: &str, folders: &[&Path], search: Search) -> Result<PathBuf, PathBuf> {
        let mut readings = std::iter::once(name.to_owned()).chain(text::other_readings(name));
        let found = readings.find_map(|name| self.find_reading(&name, folders, search));
        let expected = || tidy(&folders.first().unwrap_or(&Path::new("")).join(name.replace('\\', "/")));
        let result = found.map(|path| tidy(&path)).ok_or_else(expected);
        let (Ok(path) | Err(path)) = &result;
        self.touch(path);
        result
    }

    fn find_reading(&mut self, name: &str, folders: &[&Path], search: Search) -> Option<PathBuf> {
        if let Some(exact) = folders.iter().map(|folder| folder.join(name)).find(|path| is_file(path)) {
            return Some(exact);
        }
        let name = name.strip_prefix("file://").unwrap_or(name);
        let steps: Vec<&str> = name.split(['/', '\\']).filter(|step| !step.is_empty()).collect();
        let is_absolute = name.starts_with(['/', '\\']) || steps.first()?.ends_with(':');
        let may_have_moved = is_absolute || search == Search::Nearby;
        // Another machine's path is tried with ever fewer of its folders.
        const MOST_FOLDERS: usize = 16;
        let tails = if may_have_moved { steps.len().saturating_sub(MOST_FOLDERS)..steps.len() } else { 0..1 };
        let mut routes: Vec<Vec<&str>> = tails.map(|first| steps[first..].to_vec()).collect();
        if may_have_moved {
            let file = *steps.last()?;
            routes.extend(TEXTURE_FOLDERS.map(|folder| folder.split('/').chain([file]).collect()));
        }
        routes.iter().find_map(|route| folders.iter().find_map(|folder| self.walk(folder, route)))
    }

    /// Follows `steps` from `folder`, whatever their letter case.
    fn walk(&mut self, folder: &Path, steps: &[&str]) -> Option<PathBuf> {
        let mut path = folder.to_path_buf();
        for step in steps {
            if built_in::asset_name(&path).is_some() || path.join(step).exists() {
                path.push(step);
            } else {
                let listing = self.listings.entry(path.clone()).or_insert_with(|| list(&path));
                path.push(listing.get(&folded(step))?);
            }
        }
        is_file(&path).then_some(path)
    }
}

fn list(folder: &Path) -> HashMap<String, OsString> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let names: BTreeSet<OsString> = entries.map(|entry| entry.file_name()).collect();
    names.into_iter().map(|name| (folded(&text::decode_narrow(name.as_encoded_bytes())), name)).collect()
}

/// Without the differences that exporters and download sites bring into a name.
fn folded(name: &str) -> String {
    name.to_lowercase().replace("%20", " ").replace('_', " ")
}

fn is_file(path: &Path) -> bool {
    match built_in::asset_name(path) {
        Some(_) => built_in::contents(&tidy(path)).is_some(),
        None => path.is_file(),
    }
}

/// The one spelling of a user's path.
pub(super) fn absolute(path: &Path) -> PathBuf {
    tidy(&std::path::absolute(path).unwrap_or_else(|_| path.into()))
}

/// Resolves the folders of `path`. Its last part stays, since a link's name says more than its target's.
fn tidy(path: &Path) -> PathBuf {
    if built_in::asset_name(path).is_none()
        && let (Some(folder), Some(name)) = (path.parent(), path.file_name())
        && let Ok(folder) = folder.canonicalize()
    {
        return folder.join(name);
    }
    let mut tidy = PathBuf::new();
    for step in path.components() {
        match step {
            Component::ParentDir => _ = tidy.pop(),
            step => tidy.push(step),
        }
    }
    tidy
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

pub(super) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

pub(super) fn unreadable(path: &Path, error: &io::Error) -> LoadError {
    match error.kind() {
        io::ErrorKind::NotFound => LoadError::in_file(path, "no such file"),
        _ => LoadError::in_file(path, format_args!("cannot be read: {error}")),
    }
}

/// Opens a file on disk. A pipe or device is refused, since it may never end.
pub(super) fn open(path: &Path, size_limit: u64) -> Result<File, LoadError> {
    let metadata = fs::metadata(path).map_err(|error| unreadable(path, &error))?;
    if !metadata.is_file() {
        let kind = if metadata.is_dir() { "a folder" } else { "a pipe or device" };
        return Err(LoadError::in_file(path, format_args!("is {kind}, not a file")));
    }
    within_limit(metadata.len(), size_limit, "bytes").map_err(|cause| LoadError::in_file(path, cause))?;
    File::open(path).map_err(|error| unreadable(path, &error))
}

/// Copying a large file out of the system's cache takes a tenth of its loading, so threads share that.
fn read_in_pieces(mut file: File, path: &Path) -> io::Result<Vec<u8>> {
    const PIECE: usize = 16 << 20;
    let length = file.metadata()?.len() as usize;
    let mut bytes = vec![0; if length > PIECE { length } else { 0 }];
    bytes.par_chunks_mut(PIECE).enumerate().try_for_each(|(index, piece)| {
        let mut own = File::open(path)?;
        own.seek(SeekFrom::Start((index * PIECE) as u64))?;
        own.read_exact(piece)
    })?;
    file.seek(SeekFrom::Start(bytes.len() as u64))?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn read(path: &Path, size_limit: u64) -> Result<Cow<'static, [u8]>, LoadError> {
    if let Some(bytes) = built_in::contents(path) {
        return Ok(bytes.into());
    }
    let bytes = read_in_pieces(open(path, size_limit)?, path).map_err(|error| unreadable(path, &error))?;
    if bytes.starts_with(b"version https://git-lfs") {
        return Err(LoadError::in_file(path, "is a Git LFS pointer; `git lfs pull` fetches the file itself"));
    }
    Ok(bytes.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_of_several_pieces_is_read_whole_and_in_order() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let bytes: Vec<u8> = (0..9_000_001_u32).flat_map(u32::to_le_bytes).collect();
        fs::write(&file, &bytes).unwrap();
        assert!(*read(file.path(), u64::MAX).unwrap() == *bytes);
    }
}
