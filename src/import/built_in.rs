//! The scenes that come with the program, and the files that they use.

use std::path::{Path, PathBuf};

use super::LoadError;
use super::error::nearest;

/// The name of each built-in scene, and what it shows. Its file is `assets/scenes/NAME.toml`.
pub(crate) const BUILT_IN_SCENES: &[(&str, &str)] = &[
    ("glade", "the default: toadstools around a pond, under a thousand drifting lights"),
    ("hall", "a moonlit hall of lattices, where each of 32,000 lights casts shadows"),
    ("cube", "a crate under ambient, directional, point and spot light"),
    ("cubes", "25 crates under a soft spot, a yellow point light and a magenta sun"),
    ("day", "a yard from dawn to dusk to night, in 24 seconds"),
    ("finishes", "metal, paint, cloth and glass, shaded physically in the studio"),
    ("flashlight", "a dark store room and a 15° beam that follows the camera"),
    ("orbit", "a magenta light that circles among crates"),
    ("lesson-1", "tutorial: ambient light alone shows colours, but no shape"),
    ("lesson-2", "tutorial: diffuse light gives things their shape"),
    ("lesson-3", "tutorial: specular highlights, from dull to glossy"),
    ("lesson-4", "tutorial: attenuation, by which a lamp fades with distance"),
    ("lesson-5", "tutorial: spot lights, from a hard edge to a soft one"),
    ("lesson-6", "tutorial: a sun lights near and far alike"),
    ("lesson-7", "tutorial: shadows, one for each light"),
    ("lesson-8", "tutorial: physical shading of metal and paint, from smooth to rough"),
    ("lesson-9", "tutorial: three-point lighting, with a softbox, a fill and a rim light"),
    ("field-1k", "benchmark: 1,024 moving lights over 400 cubes"),
    ("field-16k", "benchmark: 16,384 moving lights"),
    ("field-128k", "benchmark: 131,072 moving lights"),
    ("field-1m", "benchmark: 1,048,576 moving lights"),
    ("field-open-16k", "benchmark: 16,384 moving lights with no range"),
    ("field-open-1m", "benchmark: 1,048,576 moving lights with no range"),
];

/// What the viewer opens when it is given no scene.
pub(crate) const DEFAULT_SCENE: &str = "glade";

macro_rules! embed {
    ($($path:literal),* $(,)?) => {
        &[$(($path, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/", $path)))),*]
    };
}

/// Everything under `assets/`.
const FILES: &[(&str, &[u8])] = embed![
    "models/glade.mtl",
    "models/hall-arcade.obj",
    "models/hall-arch.obj",
    "models/hall-column.obj",
    "models/hall-lantern.obj",
    "models/hall-rose.obj",
    "models/hall-window.obj",
    "models/hall.mtl",
    "models/hollow.obj",
    "models/pond.obj",
    "models/toadstool.obj",
    "models/tuft.obj",
    "scenes/cube.toml",
    "scenes/cubes.toml",
    "scenes/day.toml",
    "scenes/field-128k.toml",
    "scenes/field-16k.toml",
    "scenes/field-1k.toml",
    "scenes/field-1m.toml",
    "scenes/field-open-16k.toml",
    "scenes/field-open-1m.toml",
    "scenes/finishes.toml",
    "scenes/flashlight.toml",
    "scenes/glade.toml",
    "scenes/hall.toml",
    "scenes/lesson-1.toml",
    "scenes/lesson-2.toml",
    "scenes/lesson-3.toml",
    "scenes/lesson-4.toml",
    "scenes/lesson-5.toml",
    "scenes/lesson-6.toml",
    "scenes/lesson-7.toml",
    "scenes/lesson-8.toml",
    "scenes/lesson-9.toml",
    "scenes/orbit.toml",
    "textures/crate-specular.png",
    "textures/crate.png",
    "textures/paving-normal.png",
    "textures/paving.png",
];

/// The folder that embedded files appear to be in. Paths on disk are made absolute, so none starts so.
const ROOT: &str = "<built-in>";

/// The part of `path` below `assets/`, if it is the path of something embedded.
pub(super) fn asset_name(path: &Path) -> Option<&Path> {
    path.strip_prefix(ROOT).ok()
}

pub(super) fn contents(path: &Path) -> Option<&'static [u8]> {
    let name = asset_name(path)?;
    FILES.iter().find(|(each, _)| Path::new(each) == name).map(|(_, bytes)| *bytes)
}

pub(super) fn scene_named(name: &Path) -> Option<&'static str> {
    BUILT_IN_SCENES.iter().map(|(each, _)| *each).find(|each| name.as_os_str().eq_ignore_ascii_case(each))
}

pub(super) fn scene_path(name: &str) -> PathBuf {
    Path::new(ROOT).join("scenes").join(format!("{name}.toml"))
}

/// Whether `source` is a bare word, with no folder and no extension.
pub(super) fn could_be_a_name(source: &Path) -> bool {
    source.extension().is_none() && source.components().count() <= 1
}

pub(super) fn unknown_scene(name: &Path) -> LoadError {
    let name = name.to_string_lossy();
    let nearest = nearest(&name, BUILT_IN_SCENES.iter().map(|(each, _)| *each)).unwrap_or(DEFAULT_SCENE);
    LoadError::new(format_args!(
        "\"{name}\" is neither a file nor a built-in scene; the nearest built-in scene is \"{nearest}\""
    ))
}

pub(super) fn no_scene_named(name: &str) -> LoadError {
    let nearest = nearest(name, BUILT_IN_SCENES.iter().map(|(each, _)| *each)).unwrap_or(DEFAULT_SCENE);
    LoadError::new(format_args!("\"{name}\" is not a built-in scene; the nearest is \"{nearest}\""))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scene;

    #[test]
    fn every_asset_is_embedded_and_every_scene_is_listed() {
        let assets = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets");
        let entries = |folder: &Path| folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
        for file in entries(&assets).flat_map(|folder| entries(&folder)) {
            let name = file.strip_prefix(&assets).unwrap();
            assert!(contents(&Path::new(ROOT).join(name)).is_some(), "{name:?} is not in FILES");
            if name.starts_with("scenes") {
                assert!(scene_named(name.file_stem().unwrap().as_ref()).is_some(), "{name:?} is not listed");
            }
        }
    }

    #[test]
    fn every_scene_loads_with_no_warning_and_no_file_on_disk() {
        for (name, _) in BUILT_IN_SCENES {
            let loaded = Scene::load(name).unwrap();
            assert_eq!((loaded.warnings, loaded.files), (vec![], vec![]), "{name}");
            let is_lit = loaded.scene.light_count() > 0 || *name == "lesson-1";
            assert!(loaded.scene.triangle_count() > 0 && is_lit, "{name}");
        }
    }
}
