//! Gives meshes, textures and profiles from memory files of their own, beside the scene that is saved.

use std::borrow::Cow;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::{ImageFormat, Rgba, RgbaImage};

use super::error::SaveError;
use super::file_names::COPIES_FOLDER;
use super::glb;
use crate::import::scene_file::material_keys::texture_keys;
use crate::import::scene_file::schema::model_stand_in;
use crate::import::textures::convert::is_grey;
use crate::import::textures::{Usage, stand_in};
use crate::import::write_atomically;
use crate::scene::{
    Alphas, Material, ModelSource, Profile, ProfileSource, Scene, Texture, TextureMap, UpAxis,
};

/// The same scene, with stand-ins that name the files. `path` is that of the scene file.
pub(super) fn with_files(scene: &Scene, path: &Path, folder: &Path) -> Result<Scene, SaveError> {
    let (mut filed, folder) =
        (with_light_files(scene, path, folder)?.into_owned(), folder.join(COPIES_FOLDER));
    let mut pictures = HashMap::new();
    for material in &mut filed.materials {
        let name = material.name.clone();
        for (key, usage, slot) in texture_keys(material) {
            let Some(TextureMap { texture, .. }) = slot else { continue };
            let file = match pictures.entry((Arc::as_ptr(texture), usage)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let refused = |cause| {
                        SaveError::refused(path, format_args!("material \"{name}\": `{key}` {cause}"))
                    };
                    new.insert(picture_file(texture, usage, &folder, refused)?)
                }
            };
            *slot = Some(TextureMap::new(stand_in(file, usage)));
        }
    }

    let mut models = HashMap::new();
    for (index, object) in
        scene.objects.iter().enumerate().filter(|(_, it)| it.model.source == ModelSource::Memory)
    {
        filed.objects[index].model = match models.entry(Arc::as_ptr(&object.model)) {
            Entry::Occupied(known) => Arc::clone(known.get()),
            Entry::Vacant(new) => {
                let bytes = glb::encode(&object.model.parts[0].mesh);
                let bytes =
                    bytes.ok_or_else(|| SaveError::refused(path, "has a mesh too large for a GLB file"))?;
                new.insert(model_stand_in(store(&folder, "mesh", "glb", &bytes)?, UpAxis::Y)).clone()
            }
        };
        // No glTF material is read as exactly this one.
        if object.material.is_none() {
            filed.objects[index].material = Some(adopted(&mut filed.materials, scene.material_of(object, 0)));
            filed.objects[index].material_edits.clear();
        }
    }
    Ok(filed)
}

/// The same for its lights alone, which may have their profiles from inside a model.
pub(super) fn with_light_files<'s>(
    scene: &'s Scene,
    path: &Path,
    folder: &Path,
) -> Result<Cow<'s, Scene>, SaveError> {
    let (mut filed, folder) = (Cow::Borrowed(scene), folder.join(COPIES_FOLDER));
    let (mut profiles, mut slides) = (HashMap::new(), HashMap::new());
    for (index, light) in scene.lights.iter().enumerate() {
        if let Some(profile) = &light.profile
            && let ProfileSource::Memory { name, bytes } = &profile.source
        {
            let extension = name.extension().unwrap_or_default().to_string_lossy();
            filed.to_mut().lights[index].profile = Some(match profiles.entry(Arc::as_ptr(profile)) {
                Entry::Occupied(known) => Arc::clone(known.get()),
                Entry::Vacant(new) => new
                    .insert(Profile::stand_in(store(&folder, "profile", &extension, bytes)?).into())
                    .clone(),
            });
        }
        if let Some(texture) = light.texture.as_ref().map(|map| &map.texture).filter(|it| it.path.is_none()) {
            let refused =
                |cause| SaveError::refused(path, format_args!("light {}: `texture` {cause}", index + 1));
            filed.to_mut().lights[index].texture = Some(match slides.entry(Arc::as_ptr(texture)) {
                Entry::Occupied(known) => Arc::clone(known.get()),
                Entry::Vacant(new) => {
                    let file = picture_file(texture, Usage::Plain, &folder, refused)?;
                    new.insert(Arc::new(stand_in(&file, Usage::Plain).into())).clone()
                }
            });
        }
    }
    Ok(filed)
}

/// A file that a scene reads back for `usage` as `texture`.
fn picture_file(
    texture: &Texture,
    usage: Usage,
    folder: &Path,
    refused: impl Fn(String) -> SaveError,
) -> Result<PathBuf, SaveError> {
    let is_white = || texture.pixels.iter().all(|&value| value == u8::MAX);
    let white = RgbaImage::from_pixel(1, 1, Rgba([u8::MAX; 4]));
    let pixels = match (usage, &texture.path) {
        // Its brightness would be taken for the alpha that it lacks.
        (Usage::Opacity, _) if texture.alphas() == Alphas::AllSolid && !is_white() => &white,
        (Usage::Normals, _) if is_grey(&texture.pixels) => {
            return Err(refused(
                "is grey and so no normal map; a scene file would take it for heights".into(),
            ));
        }
        (_, Some(path)) => return Ok(path.clone()),
        (_, None) => &texture.pixels,
    };
    let mut png = Cursor::new(Vec::new());
    pixels
        .write_to(&mut png, ImageFormat::Png)
        .map_err(|error| refused(format!("cannot be encoded: {error}")))?;
    store(folder, "texture", "png", png.get_ref())
}

/// The name of a material among `materials` that is like `own`, which is added if there is none.
fn adopted(materials: &mut Vec<Material>, own: Material) -> String {
    let mut named = own.clone();
    for number in 2.. {
        match materials.iter().find(|material| material.name == named.name) {
            Some(same) if *same == named => break,
            Some(_) => named.name = format!("{}-{number}", own.name),
            None => materials.push(named.clone()),
        }
    }
    named.name
}

/// Names it by its contents, so that saving again adds nothing, and never replaces a file.
fn store(folder: &Path, stem: &str, extension: &str, bytes: &[u8]) -> Result<PathBuf, SaveError> {
    let mut number = crc32fast::hash(bytes);
    loop {
        let path = folder.join(format!("{stem}-{number:08x}.{extension}"));
        let written = match std::fs::read(&path) {
            Ok(existing) if existing == bytes => return Ok(path),
            Ok(_) => {
                number = number.wrapping_add(1);
                continue;
            }
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => Err(error),
            Err(_) if folder.is_dir() => write_atomically(&path, bytes),
            Err(_) => std::fs::create_dir(folder).and_then(|()| write_atomically(&path, bytes)),
        };
        return written.map(|()| path.clone()).map_err(|cause| SaveError::Write { path, cause });
    }
}
