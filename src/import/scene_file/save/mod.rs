//! Saving a scene as an edit of the file that it came from.

mod align;
mod edit;
mod error;
mod file_names;
mod layout;

use std::path::Path;

use toml_edit::DocumentMut;

use super::read::SceneFile;
use super::schema::VERSION;
use crate::import::files::{self, folder_of};
use crate::import::format::Format;
use crate::import::{Loaded, Origin, built_in, text, write_atomically};
use crate::scene::Scene;
use edit::Editor;
use error::SaveError;
use file_names::FileNames;

/// Writes `scene` to `path`, changing no more of the text of `saved` than it must. `saved` is what
/// was last loaded or saved, and the result takes its place. Its settings are written with the
/// rest of `scene`, so the result has none.
pub(crate) fn save_scene(scene: &Scene, saved: &Loaded, path: &Path) -> Result<Loaded, SaveError> {
    scene.validate()?;
    let path = files::absolute(path);
    let old_path = if let Origin::SceneFile { path, .. } = &saved.origin { Some(path) } else { None };
    let is_used = saved.files.contains(&path) && old_path != Some(&path);
    if is_used || matches!(Format::of(&path), Ok(Format::Obj | Format::Gltf)) {
        return Err(SaveError::refused(
            &path,
            "is the name of a model or texture; save the scene as a .toml file",
        ));
    }

    let mut names = FileNames::new(folder_of(&path), old_path.map(|path| folder_of(path)));
    let text = edited_text(scene, saved, &path, &mut names)?;
    write_atomically(&path, &text).map_err(|cause| SaveError::Write { path: path.clone(), cause })?;

    let mut files: Vec<_> = saved.files.iter().filter(|file| Some(*file) != old_path).cloned().collect();
    files.extend(names.into_copies().into_iter().chain([path.clone()]));
    files.extend(scene.environment.iter().flat_map(|it| &it.map).map(|map| map.path.clone()));
    files.sort();
    files.dedup();
    let origin = Origin::SceneFile { path, text };
    Ok(Loaded { scene: scene.clone(), warnings: saved.warnings.clone(), origin, files, overridden: None })
}

fn edited_text(
    scene: &Scene,
    saved: &Loaded,
    path: &Path,
    names: &mut FileNames,
) -> Result<Vec<u8>, SaveError> {
    let (blank, empty) = (format!("version = {VERSION}\n"), Scene::default());
    let (bytes, before) = match &saved.origin {
        Origin::SceneFile { text, .. } => (&text[..], saved.as_written()),
        Origin::BuiltIn(name) => {
            (built_in::contents(&built_in::scene_path(name)).unwrap_or_default(), saved.as_written())
        }
        _ => (blank.as_bytes(), &empty),
    };
    let (text, form) = text::decode(bytes);
    let mut document: DocumentMut = text.parse().map_err(|error| SaveError::refused(path, error))?;
    let unedited = document.to_string();
    Editor::new(names).edit_scene(
        &mut document,
        &before.in_true_coordinates(),
        &scene.in_true_coordinates(),
    )?;
    let edited = document.to_string();
    if edited == unedited {
        return Ok(bytes.into());
    }
    // A file that would not open again must never replace one that does.
    let reopened = SceneFile::parse(path, edited.clone()).and_then(|file| file.scene());
    reopened.map_err(|error| SaveError::refused(path, format_args!("would not open again ({error})")))?;
    Ok(form.encode(&edited))
}
