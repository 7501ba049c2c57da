//! Wavefront OBJ. tobj parses it, from a clean copy of the text that is made line by line.

mod clean;
mod map;
mod material;
mod meshes;
mod mtl;
mod statements;
mod surface;
mod survey;

use std::path::Path;

use super::files::file_name;
use super::loader::Loader;
use super::model_file::{ModelFile, ModelOptions};
use super::{LoadError, text};
use crate::scene::limits;
use clean::CleanObj;
use surface::Surface;
use survey::Survey;

pub(super) fn load(loader: &mut Loader, path: &Path, options: ModelOptions) -> Result<ModelFile, LoadError> {
    let stage = format!("Reading {}", file_name(path));
    loader.progress.report(&stage, 0, 1)?;
    loader.files.touch(path);
    survey::refuse_too_many_faces(path, limits::MODEL_TRIANGLES)?;
    let bytes = loader.files.read(path, limits::FILE_BYTES)?;
    let text = text::ascii_compatible(&bytes);
    let survey = Survey::of(path, &text, loader.progress)?;
    survey.warn_of_what_is_skipped(path, &mut loader.warnings);
    let (batches, faces) = CleanObj::new(path, &text, &survey, loader).parse(&stage)?;
    drop(text);
    drop(bytes);

    let materials = material::load(loader, path, &survey.libraries, &faces.materials)?;
    loader.progress.report("Making normals", 0, 1)?;
    let surface = Surface::new(batches, &faces);
    let parts = meshes::build(loader, path, &surface, &faces, &materials, options)?;
    Ok(ModelFile::new(path, options.up, parts, materials))
}
