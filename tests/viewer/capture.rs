//! `glowworm capture`, replayed by RenderDoc itself.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::{glowworm, succeeds};

/// Debian's RenderDoc module is built for Debian's own Python.
const PYTHON: &str = "/usr/bin/python3";

/// Returns what `replay.py` found, once the replayed picture has proved to be the rendered one.
fn replayed(arguments: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    for (command, output) in [("capture", "frame.rdc"), ("render", "frame.png")] {
        succeeds(
            glowworm().arg(command).args(arguments.split(' ')).args(["-o", output]).current_dir(&folder),
        );
    }
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/viewer/replay.py");
    let output =
        succeeds(Command::new(PYTHON).arg(script).args(["frame.rdc", "frame.rgba"]).current_dir(&folder));
    let replayed = fs::read(folder.path().join("frame.rgba")).unwrap();
    let replayed: Vec<u8> =
        replayed.as_chunks().0.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
    let rendered = image::open(folder.path().join("frame.png")).unwrap().into_rgb8().into_raw();
    assert!(rendered.iter().any(|&level| level > 100) && replayed.len() == rendered.len());
    // Lights that the device sorts are added up in another order each time.
    assert!(replayed.iter().zip(&rendered).all(|(a, b)| a.abs_diff(*b) <= 1), "the pictures differ");

    let found: Value = serde_json::from_slice(&output.stdout).unwrap();
    for fault in ["unnamed", "outside_passes", "pipelines_without_source"] {
        assert_eq!(found[fault], json!([]), "{fault}");
    }
    found
}

#[track_caller]
fn lists(found: &Value, list: &str, expected: &[&str]) {
    let has = |name: &&str| found[list].as_array().unwrap().contains(&json!(name));
    assert!(expected.iter().all(has), "{list}: {}", found[list]);
}

#[test]
fn a_capture_replays_to_the_rendered_picture_with_names_fields_and_source() {
    let found = replayed("cubes --size 320x180");
    lists(&found, "passes", &["upload lights", "lit geometry", "light gizmos"]);
    lists(&found, "names", &["lights", "picture", "crate.png", "cube vertices"]);
    lists(&found, "light_fields", &["position", "color", "direction", "attenuation", "ambient", "source"]);
    for file in ["shaders/shading/lit_geometry.frag", "shaders/include/bsdf/phong.glsl"] {
        let written = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(file)).unwrap();
        assert!(
            found["sources"][file].as_str().is_some_and(|shown| shown.contains(written.trim())),
            "{file}"
        );
    }
    // Directional lights come first, and the scene's is magenta.
    assert_eq!(found["first_light"].as_array().unwrap()[4..7], [json!(1.0), json!(0.0), json!(1.0)]);
}

#[test]
fn a_capture_of_culled_lights_replays_too() {
    let found = replayed("field-1k --size 160x90 --msaa 1 --time 2");
    lists(&found, "passes", &["depth pre-pass", "move swarms", "lit geometry"]);
}

#[test]
fn a_capture_with_shadows_names_their_passes_and_trees() {
    let found = replayed("field-1k --size 160x90 --msaa 1 --set render.shadows=true");
    lists(&found, "passes", &["shadows: list pairs", "shadows: trace shafts", "shadows: trace rays"]);
    lists(&found, "names", &["BVH", "shadow pairs", "shadow ray origins"]);
}

#[test]
fn without_renderdoc_the_message_says_how_to_get_it() {
    // The loader finds drivers and layers in the same folders, so these get the drivers alone.
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("vulkan")).unwrap();
    std::os::unix::fs::symlink("/usr/share/vulkan/icd.d", folder.path().join("vulkan/icd.d")).unwrap();
    let mut command = glowworm();
    command.envs(["XDG_DATA_DIRS", "XDG_DATA_HOME"].map(|name| (name, folder.path()))).current_dir(&folder);
    let output = command.args(["capture", "cube", "-o", "frame.rdc"]).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("renderdoc.org"), "{output:?}");
    assert!(output.status.code() == Some(1) && !folder.path().join("frame.rdc").exists());
}
