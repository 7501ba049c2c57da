use std::sync::Arc;

use glam::{UVec3, Vec3};

use super::{Folder, TRIANGLE, png};
use crate::scene::{AlphaMode, BackFaces, ColorSpace, Degrees, LightKind, Motion, Scene, Seconds};

const SCENE: &str = r#"# Café
version = 1
camera = { position = [6, 2, 5], fov = 30.5, far = 100 }
render.color_space = "display"

[materials."a.b"]
diffuse = [1, 0.5, 0]
specular = 1
alpha_cutoff = 0.25
back_faces = "hidden"

[[objects]]
material = "a.b"
scale = -2
grid = { count = [5, 1, 2.0], step = [3, 0, -3] }

[[lights]]
type = "spot"
name = "clé"
inner_angle = 10

[lights.motion]
type = "orbit"
radius = 5
period = 6

[[swarms]]
count = 1e3
min = [0, 0, 0]
max = [1, 1, 1]
"#;

#[test]
fn every_way_of_writing_a_value_is_read() {
    let scene = Folder::new().load("a.toml", SCENE).scene;
    let (camera, material, light) = (scene.camera.unwrap(), &scene.materials[0], &scene.lights[0]);
    assert_eq!(
        (camera.target, camera.fov, camera.near, camera.far),
        (Vec3::ZERO, Degrees(30.5), None, Some(100.0))
    );
    assert_eq!(scene.render.color_space, ColorSpace::Display);
    assert_eq!((material.diffuse, material.specular), (Vec3::new(1.0, 0.5, 0.0), Vec3::ONE));
    assert_eq!((material.alpha_mode, material.back_faces), (AlphaMode::Cutout(0.25), BackFaces::Hidden));
    assert_eq!((scene.objects[0].scale.y, scene.objects[0].grid.unwrap().count), (-2.0, UVec3::new(5, 1, 2)));
    assert_eq!(
        (light.kind, light.inner_angle, light.outer_angle),
        (LightKind::Spot, Degrees(10.0), Degrees(45.0))
    );
    assert_eq!(light.motion, Some(Motion::Orbit { center: Vec3::ZERO, radius: 5.0, period: Seconds(6.0) }));
    assert_eq!((scene.triangle_count(), scene.light_count()), (120, 1001));
}

#[test]
fn a_file_from_a_windows_editor_is_the_same_scene() {
    let (folder, windows) = (Folder::new(), SCENE.replace('\n', "\r\n"));
    let marked = format!("\u{feff}{windows}");
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let legacy = windows.chars().map(|c| c as u8).collect();
    for bytes in [marked.into_bytes(), utf16, legacy] {
        assert_eq!(folder.load("a.toml.txt", bytes).scene, folder.load("a.toml", SCENE).scene);
    }
}

#[test]
fn mistakes_name_the_file_the_line_the_key_and_the_cause() {
    let cases = [
        ("version = 1", "version = 2\nnew = 1", "2: `version` is 2, but this Glowworm reads up to version 1"),
        ("[[swarms]]", "[[swarm]]", "27: `swarm` is an unknown key; the nearest known key is `swarms`"),
        (
            "[[swarms]]",
            "[swarms]",
            "27: `swarms` must be a list of tables, each under [[swarms]], not a table",
        ),
        ("fov", "FOV", "3: camera: `FOV` is an unknown key; the nearest known key is `fov`"),
        ("30.5", "nan", "3: camera: `fov` must be from 0.001 to under 180 degrees, not NaN"),
        (
            "\"display\"",
            "\"srgb\"",
            "4: render: `color_space` must be one of \"linear\", \"display\", not \"srgb\"",
        ),
        (
            "[1, 0.5, 0]",
            "[1, 0,5, 0]",
            "7: material \"a.b\": `diffuse` must be a number or a list of three, not [1, 0, 5, 0]",
        ),
        ("specular = 1", "specular = -1", "8: material \"a.b\": `specular` must not be negative"),
        (
            "specular = 1",
            "blend = true",
            "8: material \"a.b\": `blend` cannot be true together with `alpha_cutoff`",
        ),
        (
            "material = \"a.b\"",
            "material = 'ab'",
            "13: object 1: `material` names \"ab\", which is not a material",
        ),
        (
            "scale = -2",
            "mesh = 'cub'",
            "14: object 1: `mesh` names \"cub\", but there is no file cub; the nearest built-in shape is \"cube\"",
        ),
        (
            "scale = -2",
            "materials.'x.1'.opacity = 2",
            "14: object 1: `materials.x.1.opacity` must be from 0 to 1",
        ),
        ("2.0]", "2.5]", "15: object 1: `grid.count` must be a whole number, 0 or more, not 2.5"),
        ("= 10\n", "= 50\n", "20: light 1: `inner_angle` must not be above `outer_angle` (45), but is 50"),
        ("inner_angle = 10", "direction = [0, 0, 0]", "20: light 1: `direction` must not be zero"),
        (
            "inner_angle = 10",
            "colour = 1",
            "20: light 1: `colour` is an unknown key; the nearest known key is `color`",
        ),
        (
            "radius",
            "raduis",
            "24: light 1: `motion.raduis` is an unknown key; the nearest known key is `radius`",
        ),
        ("period = 6", "period = 0", "25: light 1: `motion.period` must not be 0"),
        ("min = [0, 0, 0]", "", "27: swarm 1: `min` is missing"),
        ("1e3", "5_000_000_000", "28: swarm 1: `count` is 5000000000; the limit is 8388608"),
    ];
    for (right, wrong, expected) in cases {
        let message = Folder::new().error("a.toml", SCENE.replace(right, wrong));
        assert!(message.starts_with(&format!("a.toml:{expected}")), "{message}");
    }
}

#[test]
fn an_empty_file_is_an_empty_scene() {
    for text in ["", "\n", "\u{feff}# Nothing yet.\r\n"] {
        assert_eq!(Folder::new().load("a.toml", text).scene, Scene::default(), "{text:?}");
    }
}

#[test]
fn bad_toml_is_quoted_with_a_remedy() {
    for (line, remedy) in [
        (r#"a = "maps\crate.png""#, "with /"),
        ("a = “b”", "straight"),
        ("a = 0,5", "point"),
        (r#"a = "ƒ\ƒ""#, "UTF-8"),
    ] {
        let message = Folder::new().error("a.toml", format!("version = 1\n{line}\n"));
        assert!(
            message.starts_with("a.toml:2: ") && message.contains(line) && message.contains(remedy),
            "{message}"
        );
    }
}

#[test]
fn limits_are_checked_before_any_model_is_looked_for() {
    let text = "[[objects]]\nmesh = 'gone.obj'\ngrid = { count = [9999, 9999, 9999], step = [1, 1, 1] }";
    assert!(
        Folder::new().error("a.toml", text).starts_with("a.toml:3: object 1: `grid` brings the scene to")
    );
}

#[test]
fn a_file_that_is_used_twice_is_loaded_once_and_every_file_is_listed() {
    let folder = Folder::new();
    let mut files =
        vec![folder.write("m/t.obj", format!("{TRIANGLE}f 1/1 2/2 3/3")), folder.path("gone.png")];
    files.extend([folder.write("m/n.png", png(&[[128, 128, 255, 255]])), folder.path("a.toml")]);
    files.sort();
    let text = r#"
        materials.a = { texture = "m\n.png", normal_texture = 'M\N.PNG', specular_texture = "gone.png" }
        objects = [{ mesh = "m/t.obj" }, { mesh = "m/../m\t.obj", material = "a" }]"#;
    let loaded = folder.load("a.toml", text);
    let (objects, material) = (&loaded.scene.objects, &loaded.scene.materials[0]);
    assert!(Arc::ptr_eq(&objects[0].model, &objects[1].model) && material.texture == material.normal_texture);
    assert_eq!(loaded.mesh(0).vertices[0].tangent, [32767, 0, 0, 32767]);
    assert_eq!((loaded.warnings.len(), &loaded.files), (1, &files));

    let error = Scene::load(folder.write("a.toml", "[[objects]]\nmesh = 'b.obj'")).unwrap_err();
    assert_eq!(error.files, [folder.path("a.toml"), folder.path("b.obj")]);
}
