//! glTF 2.0 and GLB. The gltf crate parses the JSON; every index and range in it is checked here,
//! where it is used, so that a fault in something that is not drawn costs nothing.

mod accessor;
mod camera;
mod container;
mod exposure;
mod finish;
mod lights;
mod lookup;
mod maps;
mod material;
mod nodes;
mod parts;
mod phong;
mod primitive;

use std::path::Path;

use super::LoadError;
use super::files::file_name;
use super::loader::Loader;
use super::model_file::{ModelFile, ModelOptions};
use crate::scene::{Bounds, Shading, limits};
use container::Document;

pub(super) fn load(loader: &mut Loader, path: &Path, options: ModelOptions) -> Result<ModelFile, LoadError> {
    let in_file = |cause: String| LoadError::in_file(path, cause);
    loader.progress.report(&format!("Reading {}", file_name(path)), 0, 1)?;
    let bytes = loader.files.read(path, limits::FILE_BYTES)?;
    let document = Document::parse(path, &bytes, &mut loader.warnings)?;
    let nodes = nodes::place(&document.root, options.upright()).map_err(in_file)?;
    let plan = parts::Plan::new(&document.root, &nodes).map_err(in_file)?;
    plan.warn_of_what_is_skipped(&document, &mut loader.warnings);

    document.load_buffers(&mut loader.files).map_err(in_file)?;
    let materials = material::load(loader, &document, &plan.materials)?;
    let parts = plan.build(loader, &document, &nodes, &materials, options)?;
    let materials = materials.into_iter().map(|(material, _)| material).collect();
    let mut file = ModelFile::new(path, options.up, parts, materials);

    let bounds = file.model.parts.iter().map(|part| part.mesh.bounds.transformed(part.transform));
    let bounds = bounds.reduce(Bounds::union);
    file.shading = Shading::Physical;
    file.camera = camera::choose(&document, &nodes, bounds, &mut loader.warnings);
    file.lights = lights::place(&document.root, &nodes).map_err(in_file)?;
    exposure::balance(&mut file, bounds);
    Ok(file)
}
