//! Loading through the public API, and what damaged files do to it.

mod damage;
mod luminaires;
mod set;

use std::fs;

use glowworm::{LoadError, Loaded, Model, Scene};

#[test]
fn errors_and_results_can_cross_threads() {
    fn boxed(result: Result<Loaded, LoadError>) -> Result<Loaded, Box<dyn std::error::Error + Send + Sync>> {
        Ok(result?)
    }
    let loaded = std::thread::spawn(|| boxed(Scene::load("field-1k"))).join().unwrap().unwrap();
    assert_eq!((loaded.scene.light_count(), loaded.scene.triangle_count()), (1024, 400 * 12 + 2));
}

#[test]
fn an_unknown_name_suggests_the_nearest_built_in_scene() {
    let message = Scene::load("flashligth").unwrap_err().to_string();
    assert!(message.ends_with("the nearest built-in scene is \"flashlight\""), "{message}");
}

#[test]
fn a_model_loads_alone_with_its_warnings() {
    let (_, warnings) = Model::load("tests/import/obj-forms/mtllib_missing.obj").unwrap();
    assert!(warnings.len() == 1 && warnings[0].contains("mtllib_missing.obj:1: "), "{warnings:?}");
}

#[test]
fn what_is_not_a_scene_is_refused_with_the_reason() {
    let folder = tempfile::tempdir().unwrap();
    let cases: [(&str, &[u8], &str); 5] = [
        ("a.IES", b"TILT=NONE", "is a luminaire's profile"),
        ("a.FBX", b"", "the .fbx format is not read"),
        ("a.png", b"\x89PNG\0\0", "is not a scene, OBJ, glTF, GLB, PLY or STL file"),
        ("a.obj", b"<html>", "has no vertices"),
        ("a.glb", b"glTF\x02\0\0\0\xff\0\0\0", "it has 12 of 255 bytes"),
    ];
    for (name, bytes, cause) in cases {
        fs::write(folder.path().join(name), bytes).unwrap();
        let message = Scene::load(folder.path().join(name)).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
    assert!(Scene::load(folder.path()).unwrap_err().to_string().ends_with("is a folder, not a file"));
}

#[test]
fn a_file_beyond_the_size_limit_is_refused_unread() {
    let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
    file.as_file().set_len((1 << 28) + 1).unwrap();
    let message = Scene::load(file.path()).unwrap_err().to_string();
    assert!(message.ends_with("has 268435457 bytes; the limit is 268435456"), "{message}");
}
