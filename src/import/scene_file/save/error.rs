//! What goes wrong in saving.

use std::io;
use std::path::{Path, PathBuf};

use crate::import::error::shown;
use crate::scene::InvalidScene;

/// Why a scene was not saved. The file is then as it was.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SaveError {
    #[error("the scene cannot be saved: {0}")]
    Invalid(#[from] InvalidScene),
    #[error("{}: cannot be written: {cause}", shown(path))]
    Write { path: PathBuf, cause: io::Error },
    #[error("{}: {cause}", shown(path))]
    Refused { path: PathBuf, cause: String },
}

impl SaveError {
    pub(super) fn refused(path: &Path, cause: impl ToString) -> Self {
        Self::Refused { path: path.into(), cause: cause.to_string() }
    }
}
