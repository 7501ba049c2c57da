//! STL: loose facets, binary or in text. Each is flat, and its normal follows from its corners.

mod binary;
mod text;

use std::path::Path;

use super::LoadError;
use super::files::file_name;
use super::geometry::{Assembly, plain_material};
use super::loader::Loader;
use super::model_file::{ModelFile, ModelOptions};
use crate::scene::{Topology, limits};
pub(super) use binary::is_whole_binary;
pub(super) use text::is_text;

pub(super) fn load(loader: &mut Loader, path: &Path, options: ModelOptions) -> Result<ModelFile, LoadError> {
    let stage = format!("Reading {}", file_name(path));
    loader.progress.report(&stage, 0, 1)?;
    let bytes = loader.files.read(path, limits::FILE_BYTES)?;
    // Many binary files start with "solid" too.
    let (origin, vertices) = if !is_whole_binary(&bytes, bytes.len() as u64) && is_text(&bytes) {
        text::read(loader, path, &bytes, &stage)?
    } else {
        let warn = |warning| loader.warnings.in_file(path, warning);
        binary::read(&bytes, warn).map_err(|cause| LoadError::in_file(path, cause))?
    };
    drop(bytes);
    if vertices.is_empty() {
        return Err(LoadError::in_file(path, "has no facets"));
    }
    let mut assembly = Assembly::new(path, options, vec![plain_material("default")]);
    assembly.add_loose(0, Topology::Triangles, vertices);
    assembly.finish(origin, loader)
}
