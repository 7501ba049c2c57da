//! The files that a command writes, none of which may be one that it reads.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::Outcome;
use crate::import::{self, is_same_file, shown};

/// A command lists its outputs first, and then holds each input against them before it starts to work.
/// Standard output is always one of them.
#[derive(Default)]
pub struct Outputs {
    /// Those that exist, by their length, which spares comparing a whole sequence with every texture.
    existing: HashMap<u64, Vec<PathBuf>>,
}

impl Outputs {
    /// Fails now, and not after the work, if one of `paths` is plainly no place for a file.
    pub fn new(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Outcome<Self> {
        let mut outputs = Self::default();
        for path in paths {
            let path = path.as_ref();
            let refuse = |cause: &str| Err(format!("cannot write {}: {cause}", path.display()).into());
            match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
                _ if path.is_dir() => return refuse("it is a folder"),
                Some(folder) if !folder.is_dir() => {
                    return refuse(&format!("there is no folder {}", folder.display()));
                }
                _ => {}
            }
            if let Some(length) = length_of(path) {
                outputs.existing.entry(length).or_default().push(path.into());
            }
        }
        Ok(outputs)
    }

    /// Fails if an output is one of `inputs`, by any path or link.
    pub fn spare(&self, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Outcome {
        let redirected =
            Handle::stdout().ok().filter(|it| it.as_file().metadata().is_ok_and(|it| it.is_file()));
        for input in inputs {
            let input = input.as_ref();
            let Some(length) = length_of(input) else { continue };
            let mut alike = self.existing.get(&length).into_iter().flatten();
            let output = match alike.find(|output| is_same_file(output, input)) {
                Some(output) => output.display().to_string(),
                None if redirected.is_some() && Handle::from_path(input).ok() == redirected => {
                    "to standard output".into()
                }
                None => continue,
            };
            let input = shown(input);
            let what = if input == output { "a file that".into() } else { format!("{input}, which") };
            return Err(format!("cannot write {output}: it is {what} this command reads").into());
        }
        Ok(())
    }
}

/// `None` unless it is a plain file.
fn length_of(path: &Path) -> Option<u64> {
    path.metadata().ok().filter(|it| it.is_file()).map(|it| it.len())
}

/// Whole or not at all.
pub fn write_output(path: &Path, bytes: &[u8]) -> Outcome {
    import::write_atomically(path, bytes)
        .map_err(|error| format!("cannot write {}: {error}", path.display()).into())
}
