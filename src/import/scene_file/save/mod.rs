//! Saving a scene as an edit of the file that it came from.

mod align;
mod edit;
mod error;
mod file_names;
mod from_memory;
mod glb;
mod layout;

use std::path::{Path, PathBuf};
use std::{fs, io};

use toml_edit::DocumentMut;

use super::read::SceneFile;
use super::schema::VERSION;
use crate::import::files::{self, folder_of};
use crate::import::format::Format;
use crate::import::{Loaded, Origin, built_in, is_picture, is_profile, is_same_file, text, write_atomically};
use crate::scene::Scene;
use edit::Editor;
use error::SaveError;
use file_names::FileNames;

impl Scene {
    /// Writes a scene file that [`Self::load`] opens with the same picture, whole or not at all.
    ///
    /// Models, textures and profiles from files are named by their paths. Built-in ones and those from memory are written
    /// into `glowworm-assets` beside it. A scene file that is already at `path` is edited, and so keeps its
    /// comments. An invalid scene, or a `path` that is a model's or a picture's, is
    /// [`InvalidInput`](io::ErrorKind::InvalidInput).
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("brighter.toml");
    /// let mut scene = glowworm::Scene::built_in("lesson-4")?;
    /// scene.render.exposure = 2.0;
    /// scene.save(&path)?;
    /// assert_eq!(glowworm::Scene::load(&path)?.scene.render.exposure, 2.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save_alone(self, &files::absolute(path.as_ref())).map_err(|error| match &error {
            SaveError::Write { cause, .. } => io::Error::new(cause.kind(), error),
            _ => io::Error::new(io::ErrorKind::InvalidInput, error),
        })
    }
}

/// With nothing known of where `scene` came from.
fn save_alone(scene: &Scene, path: &Path) -> Result<(), SaveError> {
    scene.validate()?;
    let is_other_kind = match Format::of(path) {
        Ok(format) => format != Format::Scene,
        Err(_) => {
            is_picture(path)
                || is_profile(path)
                || fs::metadata(path).is_ok_and(|it| it.is_file() && it.len() > 0)
        }
    };
    if is_other_kind {
        return Err(SaveError::refused(path, "is not the name of a scene; save it as a .toml file"));
    }
    let scene = from_memory::with_files(scene, path, folder_of(path))?;
    let existing = files::read(path, Format::Scene.size_limit()).ok().and_then(|text| {
        let before = SceneFile::parse(path, text::decode(&text).0).and_then(|file| file.scene()).ok()?;
        (!text.is_empty()).then_some((text, before))
    });
    let (text, before) = existing.unwrap_or_else(|| (blank().into_bytes().into(), Scene::default()));
    let text =
        edited(&text, &before, &scene, path, &mut FileNames::new(folder_of(path), Some(folder_of(path))))?;
    write_atomically(path, &text).map_err(|cause| SaveError::Write { path: path.into(), cause })
}

fn blank() -> String {
    format!("version = {VERSION}\n")
}

/// Writes `scene` to `path`, changing no more of the text of `saved` than it must. `saved` is what
/// was last loaded or saved, and the result takes its place. Its settings are written with the
/// rest of `scene`, so the result has none.
pub(crate) fn save_scene(scene: &Scene, saved: &Loaded, path: &Path) -> Result<Loaded, SaveError> {
    scene.validate()?;
    let path = files::absolute(path);
    let old_path = if let Origin::SceneFile { path, .. } = &saved.origin { Some(path) } else { None };
    let is_it = |file: &PathBuf| *file == path || is_same_file(file, &path);
    let is_used = saved.files.iter().any(is_it) && !old_path.is_some_and(is_it);
    if is_used || is_profile(&path) || Format::of(&path).is_ok_and(|format| format != Format::Scene) {
        return Err(SaveError::refused(
            &path,
            "is the name of a model or texture; save the scene as a .toml file",
        ));
    }

    let mut names = FileNames::new(folder_of(&path), old_path.map(|path| folder_of(path)));
    let filed = from_memory::with_light_files(scene, &path, folder_of(&path))?;
    let text = edited_text(&filed, saved, &path, &mut names)?;
    write_atomically(&path, &text).map_err(|cause| SaveError::Write { path: path.clone(), cause })?;

    let mut files: Vec<_> = saved.files.iter().filter(|file| Some(*file) != old_path).cloned().collect();
    files.extend(names.into_copies().into_iter().chain([path.clone()]));
    files.extend(scene.environment.iter().flat_map(|it| &it.map).map(|map| map.path.clone()));
    files.extend(
        filed
            .lights
            .iter()
            .filter_map(|it| it.profile.as_ref()?.path())
            .filter(|it| built_in::asset_name(it).is_none())
            .map(PathBuf::from),
    );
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
    let (blank, empty) = (blank(), Scene::default());
    let (bytes, before) = match &saved.origin {
        Origin::SceneFile { text, .. } => (&text[..], saved.as_written()),
        Origin::BuiltIn(name) => {
            (built_in::contents(&built_in::scene_path(name)).unwrap_or_default(), saved.as_written())
        }
        _ => (blank.as_bytes(), &empty),
    };
    edited(bytes, before, scene, path, names)
}

/// `bytes` describe `before`, and the result `scene`.
fn edited(
    bytes: &[u8],
    before: &Scene,
    scene: &Scene,
    path: &Path,
    names: &mut FileNames,
) -> Result<Vec<u8>, SaveError> {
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
