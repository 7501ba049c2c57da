//! Reading a model file of any format.

use std::path::Path;

use super::format::Format;
use super::loader::Loader;
use super::model_file::{ModelFile, ModelOptions};
use super::{LoadError, gltf, obj, ply, stl};

pub(super) fn load(loader: &mut Loader, path: &Path, options: ModelOptions) -> Result<ModelFile, LoadError> {
    match Format::of(path)? {
        Format::Obj => obj::load(loader, path, options),
        Format::Gltf => gltf::load(loader, path, options),
        Format::Ply => ply::load(loader, path, options),
        Format::Stl => stl::load(loader, path, options),
        Format::Scene => Err(LoadError::in_file(path, "is a scene file, not a model")),
    }
}
