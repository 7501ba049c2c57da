//! glTF 2.0 and GLB. The gltf crate parses the JSON; every index and range in it is checked here,
//! where it is used, so that a fault in something that is not drawn costs nothing.

mod accessor;
mod animations;
mod attributes;
mod camera;
mod container;
mod exposure;
mod finish;
mod lights;
mod lookup;
mod luminaires;
mod maps;
mod material;
mod nodes;
mod parts;
mod phong;
mod primitive;
mod skins;

use std::path::Path;

use super::LoadError;
use super::files::file_name;
use super::loader::Loader;
use super::model_file::{ModelFile, ModelOptions};
use crate::scene::{Bounds, Puppet, Shading, limits};
use container::Document;

pub(super) fn load(loader: &mut Loader, path: &Path, options: ModelOptions) -> Result<ModelFile, LoadError> {
    let in_file = |cause: String| LoadError::in_file(path, cause);
    loader.progress.report(&format!("Reading {}", file_name(path)), 0, 1)?;
    let bytes = loader.files.read(path, limits::FILE_BYTES)?;
    let document = Document::parse(path, &bytes, &mut loader.files, &mut loader.warnings)?;
    let (mut hierarchy, in_scene) =
        nodes::read(&document, options.upright().as_daffine3()).map_err(in_file)?;
    hierarchy.animations = animations::read(&document, &hierarchy, &mut loader.warnings);
    let mut stage = nodes::Stage::new(&document.root, hierarchy, in_scene).map_err(in_file)?;
    let plan = parts::Plan::new(&document.root, &stage).map_err(in_file)?;
    if plan.is_empty() {
        loader.warnings.in_file(path, "has no mesh in its scene");
    }

    let materials = material::load(loader, &document, &plan.materials)?;
    let hung = plan.build(loader, &document, &stage, &materials, options)?;
    let origin = parts::suitable_origin(&hung, &stage);
    stage.move_origin(origin);
    let (parts, bindings) = hung.into_iter().map(|it| it.placed(&stage)).unzip();
    let materials = materials.into_iter().map(|(material, _)| material).collect();
    let mut file = ModelFile::new(path, options.up, parts, materials);
    file.shading = Shading::Physical;

    let model = &mut file.model;
    let shown = model.parts.iter().filter(|part| part.is_shown(part.transform));
    let bounds = shown.map(|part| part.shape().bounds.transformed(part.transform)).reduce(Bounds::union);
    model.origin = origin;
    model.cameras = camera::place(&document, &stage, bounds, &mut loader.warnings).into();
    let mut lights = lights::place(&document, &stage);
    lights.extend(luminaires::place(loader, &document, &stage));
    exposure::balance(&mut lights, model, bounds);
    model.lights = lights.into();
    if !stage.hierarchy.animations.is_empty() {
        model.puppet = Some(Puppet::new(stage.hierarchy, bindings).into());
    }
    document.warn_of_slips(&mut loader.warnings);
    Ok(file)
}
