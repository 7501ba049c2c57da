//! Scene files. `schema` lists their keys once, for reading and for saving.

mod align;
mod edit;
mod fault;
mod file_names;
mod forms;
mod layout;
mod read;
mod record;
mod resolve;
mod save;
mod save_error;
mod schema;
mod spelling;

use std::path::Path;

use super::{LoadError, Loader, text};
use crate::scene::Scene;
use read::SceneFile;
pub(crate) use save::save_scene;

pub(super) fn load(loader: &mut Loader, path: &Path, bytes: &[u8]) -> Result<Scene, LoadError> {
    let file = SceneFile::parse(path, text::decode(bytes).0)?;
    let mut scene = file.scene()?;
    // First with stand-ins for its models, so that a mistake costs no wait and no memory.
    file.validate(&scene)?;
    resolve::load_models(loader, &file, &mut scene)?;
    file.validate(&scene)?;
    resolve::load_textures(loader, &file, &mut scene)?;
    Ok(scene)
}
