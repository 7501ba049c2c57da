//! The commands, their output and their exit status.

use serde_json::{Value, json};

use crate::evidence::assert_varied;
use crate::support::{command, fails, succeeds};

#[test]
fn render_writes_a_png_and_leaves_an_old_one_alone_on_failure() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, picture) = (folder.path(), folder.path().join("out.png"));
    assert_eq!(succeeds(folder, "render cube -o out.png --size 64x48 --validate --device 0"), "");
    assert_eq!(image::image_dimensions(&picture).unwrap(), (64, 48));
    assert_varied(image::open(&picture).unwrap().into_rgb8().as_chunks().0);

    let before = std::fs::read(&picture).unwrap();
    std::fs::write(folder.join("bad.toml"), "[[lights]]\nrange = -1\n").unwrap();
    fails(
        &mut command(folder, "render bad.toml -o out.png"),
        1,
        "bad.toml:2: light 1: `range` must be above 0",
    );
    assert_eq!(std::fs::read(&picture).unwrap(), before);
    fails(&mut command(folder, "render cube -o nowhere/out.png"), 1, "there is no folder nowhere");
}

#[test]
fn wrong_usage_is_status_2() {
    let folder = tempfile::tempdir().unwrap();
    let mistakes = [
        ("render cube", "--output"),
        ("render cube -o scene.toml", "must end in .png"),
        ("render cube -o a.png --size 0x9", "WIDTHxHEIGHT"),
        ("render cube -o a.png --msaa 3", "1, 4"),
        ("render cube -o a.png --time nan", "finite"),
        ("bench cube --frames 0", "--frames"),
        ("bench cube --lights 1g", "16k"),
        ("verify cube --view heat", "meant to differ"),
    ];
    mistakes
        .iter()
        .for_each(|(arguments, message)| fails(&mut command(folder.path(), arguments), 2, message));
}

#[test]
fn a_missing_driver_device_or_layer_gets_its_remedy_and_info_needs_none() {
    let folder = tempfile::tempdir().unwrap();
    let without_driver = |arguments| {
        let mut command = command(folder.path(), arguments);
        command
            .env("VK_ICD_FILENAMES", folder.path().join("none.json"))
            .env("VK_DRIVER_FILES", folder.path().join("none.json"));
        command
    };
    fails(&mut without_driver("render cube -o a.png"), 1, "no suitable Vulkan 1.3 device: no driver");
    fails(&mut command(folder.path(), "render cube -o a.png --device abacus"), 1, "`glowworm devices` lists");
    let mut without_layer = command(folder.path(), "render cube -o a.png --validate");
    fails(without_layer.env("VK_LAYER_PATH", folder.path()), 1, "validation layer is not installed");

    let info: Value =
        serde_json::from_slice(&without_driver("info field-1k --json").output().unwrap().stdout).unwrap();
    assert_eq!(
        [&info["triangles"], &info["lights"], &info["area"]],
        [&json!(2 + 400 * 12), &json!(1024), &json!(160.0 * 160.0 + 400.0 * 24.0)]
    );
    assert_eq!(info["bounds"], json!({"min": [-80.0, 0.0, -80.0], "max": [80.0, 2.0, 80.0]}));
    assert_eq!(
        info["materials"],
        json!([{"name": "stone", "diffuse": [0.8, 0.8, 0.8], "opacity": 1.0, "texture": null}])
    );
    assert!(without_driver("graph field-1k").output().unwrap().status.success());
}

#[test]
fn the_graph_has_the_passes_that_a_scene_needs() {
    let folder = tempfile::tempdir().unwrap();
    let runs = |arguments: &str, pass: &str| {
        let dot = succeeds(folder.path(), &format!("graph {arguments}"));
        assert!(dot.starts_with("digraph"));
        dot.lines().any(|line| line.contains(&format!("label=\"{pass}\\n")) && !line.contains("dropped"))
    };
    assert!(
        runs("cubes", "lit geometry")
            && runs("cubes", "light gizmos")
            && !runs("cubes --no-gizmos", "light gizmos")
    );
    assert!(!runs("cubes", "depth pre-pass") && !runs("cubes", "sort: count cells"));
    assert!(runs("field-1k", "list fine lights") && !runs("field-1k", "select lightcuts"));
    assert!(
        runs("field-open-16k", "select lightcuts")
            && !runs("field-open-16k --light-error 0", "select lightcuts")
    );
    assert!(runs("field-16k --culling none", "add batch"));
    let [fast, every_light] =
        ["auto", "none"].map(|culling| succeeds(folder.path(), &format!("graph cubes --culling {culling}")));
    assert_eq!(fast, every_light, "three lights pay nothing for culling");
}

#[test]
fn verify_checks_both_sample_counts_and_says_how_many_pixels() {
    let folder = tempfile::tempdir().unwrap();
    let json = |arguments| serde_json::from_str::<Value>(&succeeds(folder.path(), arguments)).unwrap();
    let whole = json("verify field-1k --size 96x54 --json --validate --diff d.png");
    let checks: Vec<_> = whole["checks"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| (it["msaa"].clone(), it["pixels_checked"].clone()))
        .collect();
    assert_eq!(checks, [(json!(1), json!(96 * 54)), (json!(4), json!(96 * 54))]);
    assert_eq!(image::image_dimensions(folder.path().join("d.png")).unwrap(), (96, 54));

    let sampled = json("verify field-1m --size 320x180 --msaa 1 --sample 400 --json");
    assert!((250..550).contains(&sampled["checks"][0]["pixels_checked"].as_u64().unwrap()), "{sampled}");
    assert!(
        succeeds(folder.path(), "verify field-open-16k --size 64x36 --msaa 1")
            .contains("mean at most 1, 99th percentile at most 4")
    );
    // Held against itself, a picture would have no error.
    let coarse = json("verify field-open-16k --size 64x36 --msaa 1 --light-error 20 --json");
    assert!(coarse["checks"][0]["max_error"].as_u64().unwrap() > 4, "{coarse}");
}

#[test]
fn devices_and_completions_are_listed() {
    let folder = tempfile::tempdir().unwrap();
    assert!(succeeds(folder.path(), "devices").contains("the default"));
    assert!(succeeds(folder.path(), "completions bash").contains("--culling"));
    assert!(succeeds(folder.path(), "--help").contains("Examples:"));
}
