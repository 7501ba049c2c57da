//! What goes wrong in loading, and how messages name its place.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

/// Why a scene or model could not be read. Its one-line message names the file, the place and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct LoadError {
    message: String,
    /// Every file on disk that was read or looked for before the failure.
    pub(crate) files: Vec<PathBuf>,
    /// Whether the mistake is in a `--set`, and not in any file.
    pub(crate) is_wrong_usage: bool,
}

impl LoadError {
    pub(super) fn new(message: impl Display) -> Self {
        Self { message: one_line(&message.to_string()), files: Vec::new(), is_wrong_usage: false }
    }

    pub(super) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::new(format_args!("{}: {cause}", shown(path)))
    }

    pub(super) fn at_line(path: &Path, line: usize, cause: impl Display) -> Self {
        Self::new(format_args!("{}:{line}: {cause}", shown(path)))
    }

    pub(super) fn wrong_usage(message: impl Display) -> Self {
        Self { is_wrong_usage: true, ..Self::new(message) }
    }

    pub(super) fn with_files(self, files: Vec<PathBuf>) -> Self {
        Self { files, ..self }
    }
}

/// Spells out control characters, so that a file's text cannot break a line or steer a terminal.
pub(super) fn one_line(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.into() }).collect()
}

/// The start of `text`, for quoting in a message.
pub(super) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let text = text.trim();
    text.char_indices().nth(LONGEST).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// The one of `known` that `word` is most likely a slip for.
pub(super) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = excerpt(word).to_lowercase();
    let likeness = |known: &str| {
        strsim::normalized_damerau_levenshtein(&word, known) + strsim::jaro_winkler(&word, known)
    };
    known.into_iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a)))
}

/// The cause to give if `count` of `what` are more than `limit`.
pub(super) fn within_limit(count: u64, limit: u64, what: &str) -> Result<(), String> {
    if count <= limit { Ok(()) } else { Err(format!("has {count} {what}; the limit is {limit}")) }
}

/// The cause to give where a decoder fails with `error`.
pub(super) fn damaged(error: impl Display) -> String {
    format!("is damaged ({})", error.to_string().trim())
}

/// A last guard around a crate that decodes a user's bytes. Whatever `decode` changes must be thrown away
/// if it fails.
pub(super) fn without_panic<T>(decode: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(decode)).map_err(|_| damaged("its decoder gave up"))
}

/// For messages: relative to the working folder, if it is in there.
pub(crate) fn shown(path: &Path) -> String {
    let here = Path::new(".").canonicalize().ok().filter(|here| here.parent().is_some() && here != path);
    here.and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path).display().to_string()
}
