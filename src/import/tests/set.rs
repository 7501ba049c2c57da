//! `--set`.

use std::fs;
use std::path::Path;

use glam::Vec3;

use super::{Folder, TRIANGLE, png};
use crate::import::{BUILT_IN_SCENES, LoadError, LoadOptions, Loaded, Setting, load, save_scene};
use crate::scene::{AlphaMode, Scene};

const SCENE: &str = r#"# Mine
[materials."red brick"]
diffuse = [0.50, 0.1, 0.1]  # fired

[[objects]]
material = "red brick"

# The key
[[lights]]
name = "key"
intensity = 3  # bright
"#;

pub(super) fn with(source: impl AsRef<Path>, settings: &[&str]) -> Result<Loaded, LoadError> {
    let settings = settings.iter().map(|setting| setting.parse().unwrap()).collect();
    load(source.as_ref(), &LoadOptions { settings, ..LoadOptions::default() })
}

fn wall(folder: &Folder) -> std::path::PathBuf {
    folder.write("w.mtl", "newmtl wall\nKd 1 0 0\n");
    folder.write("w.obj", format!("mtllib w.mtl\n{TRIANGLE}usemtl wall\nf 1/1 2/2 3/3"))
}

#[test]
fn a_setting_means_what_the_same_key_means_in_the_file() {
    let cases: [(&[&str], &str, &str); 13] = [
        (&["render.shadows=true"], "# Mine", "render.shadows = true"),
        (&[" render.tonemap = neutral"], "# Mine", "render.tonemap = 'neutral'"),
        (
            &["render.tonemap=agx", "render.bloom=0.25", "render.samples=16"],
            "# Mine",
            "render = { tonemap = 'agx', bloom = 0.25, samples = 16 }",
        ),
        (&["lights.0.intensity=9", "lights.key.intensity=.5"], "= 3", "= 0.5"),
        (&["lights.0.name=a=b c"], "\"key\"", "'a=b c'"),
        (
            &["lights.0.color.1=0", "lights.0.position.2=4"],
            "# bright",
            "\ncolor = [1, 0, 1]\nposition = [0, 0, 4]",
        ),
        (
            &["lights.0.inner_angle=50", "lights.0.outer_angle=60"],
            "# bright",
            "\ninner_angle = 50\nouter_angle = 60",
        ),
        (&["lights.0.motion.type=flashlight"], "# bright", "\nmotion = { type = 'flashlight' }"),
        (
            &["lights.1={ type = 'spot' }", "lights.1.range=2"],
            "# bright",
            "\n[[lights]]\ntype = 'spot'\nrange = 2",
        ),
        (&["lights=[]"], &SCENE[SCENE.find("[[lights]]").unwrap()..], ""),
        (&["materials.red brick.diffuse.0=1"], "0.50", "1"),
        (
            &["camera.fov=9", "camera.position=[1, 2, 3]"],
            "# Mine",
            "camera = { fov = 9, position = [1, 2, 3] }",
        ),
        (
            &["materials.'a=b'.opacity=0", "objects.0.material=a=b"],
            "material = \"red brick\"",
            "material = 'a=b'\n[materials.'a=b']\nopacity = 0",
        ),
    ];
    let folder = Folder::new();
    for (settings, old, new) in cases {
        let set = with(folder.write("a.toml", SCENE), settings).unwrap().scene;
        assert_eq!(set, folder.load("b.toml", SCENE.replace(old, new)).scene, "{settings:?}");
    }
}

#[test]
fn what_is_not_set_stays_as_it_was_in_every_built_in_scene() {
    for (name, _) in BUILT_IN_SCENES {
        let mut expected = Scene::load(name).unwrap().scene;
        let ends = [expected.lights.len(), expected.swarms.len(), expected.objects.len()];
        let settings = [
            format!("lights.{}={{}}", ends[0]),
            format!("swarms.{}={{ count = 1, min = [0, 0, 0], max = [1, 1, 1] }}", ends[1]),
            format!("objects.{}={{ material = 'new' }}", ends[2]),
        ];
        let more = ["materials.new={}", "render.exposure=3", "camera.fov=20", "ambient.intensity=2"];
        let settings: Vec<_> = settings.iter().map(String::as_str).chain(more).collect();
        let Loaded { mut scene, warnings, files, .. } = with(name, &settings).unwrap();
        _ = (scene.lights.pop(), scene.swarms.pop(), scene.objects.pop(), scene.materials.pop());
        (expected.render.exposure, expected.ambient.intensity) = (3.0, 2.0);
        expected.camera.as_mut().unwrap().fov.0 = 20.0;
        // Two loads of one model are not equal, but their debug forms are.
        assert_eq!(format!("{scene:?}"), format!("{expected:?}"), "{name}");
        assert_eq!((warnings, files), (vec![], vec![]));
    }
}

#[test]
fn a_models_own_material_is_set_by_its_name_alone_or_in_a_scene() {
    let folder = Folder::new();
    let in_scene = folder.write("a.toml", "[[objects]]\nmesh = 'w.obj'\nmaterials.wall.opacity = 0.5");
    for (path, opacity) in [(wall(&folder), 1.0), (in_scene, 0.5)] {
        let scene = with(&path, &["materials.wall.casts_shadows=false", "objects.0.scale=2"]).unwrap().scene;
        let material = scene.material_of(&scene.objects[0], 0);
        assert_eq!((material.casts_shadows, material.diffuse, material.opacity), (false, Vec3::X, opacity));
        assert_eq!((scene.materials.len(), scene.objects[0].area()), (0, 2.0));
        for (setting, cause) in [
            (
                "materials.wal.opacity=1",
                "`materials.wal` is not a material of the scene or its models; the nearest is \"wall\"",
            ),
            ("materials.wall.opacity=2", "`objects.0.materials.wall.opacity` must be from 0 to 1"),
            ("materials.wall.unlit=true", "`materials.wall.unlit` is an unknown key"),
        ] {
            let message = with(&path, &[setting, "ambient.intensity=1"]).unwrap_err().to_string();
            assert!(message.starts_with(&format!("--set {setting}: {cause}")), "{message}");
        }
    }
}

#[test]
fn a_map_that_is_set_brings_what_it_would_in_a_file() {
    let folder = Folder::new();
    let map = folder.write("n.png", png(&[[128, 128, 255, 255]]));
    let [normal, opacity] =
        ["normal", "opacity"].map(|key| format!("materials.m.{key}_texture={}", map.display()));
    let loaded = with(wall(&folder), &[&normal, &opacity, "objects.0.material=m"]).unwrap();
    assert_eq!(loaded.mesh(0).vertices[0].tangent, [32767, 0, 0, 32767]);
    assert!(loaded.scene.materials[0].alpha_mode == AlphaMode::Blend && loaded.files.contains(&map));
}

#[test]
fn a_mistake_names_its_flag() {
    let folder = Folder::new();
    for (setting, cause) in [
        ("render.shadow=true", "`render.shadow` is an unknown key; the nearest known key is `shadows`"),
        ("light.0.range=1", "`light` is an unknown key; the nearest known key is `lights`"),
        ("render.shadows=yes", "`render.shadows` must be true or false, not \"yes\""),
        ("render=1", "`render` must be a table"),
        ("lights.key.range=-1", "`lights.0.range` must be above 0, not -1"),
        ("lights.0.inner_angle=50", "`lights.0.inner_angle` must not be above `outer_angle`"),
        ("lights.1.range=1", "there is no `lights.1`: entries are numbered from 0, and there are 1"),
        (
            "lights.kye.range=1",
            "`lights` is a list with no entry named \"kye\"; `lights.0` is its first; the nearest name is \"key\"",
        ),
        ("lights.0.intensity.x=1", "`lights.0.intensity` is 3, which has no `x`"),
        ("camera.fov=30", "`camera.position` is missing"),
    ] {
        let settings = ["lights.0.enabled=true", setting, "ambient.intensity=1"];
        let error = with(folder.write("a.toml", SCENE), &settings).unwrap_err();
        assert!(
            error.is_wrong_usage && error.to_string().starts_with(&format!("--set {setting}: {cause}")),
            "{error}"
        );
    }
    let error =
        with(folder.write("a.toml", SCENE.replace("= 3", "= -3")), &["lights.0.range=1"]).unwrap_err();
    assert!(!error.is_wrong_usage && folder.local(&error.to_string()).starts_with("a.toml:11: "), "{error}");
    for malformed in
        ["", "render.shadows", "=1", "a..b=1", "a=", "lights[0].range=1", "a=[1,", "a={b=c}", "a='b"]
    {
        assert!(malformed.parse::<Setting>().is_err(), "{malformed}");
    }
}

#[test]
fn saving_writes_the_settings_into_the_text_and_keeps_the_rest() {
    let folder = Folder::new();
    wall(&folder);
    let text = format!("{SCENE}\n[[objects]]\nmesh = './w.obj'\n\n[[objects]]\nmesh = 'gone.obj'\n");
    let loaded =
        with(folder.write("a.toml", &text), &["lights.0.intensity=2", "objects.2.mesh=sphere"]).unwrap();
    let saved = save_scene(&loaded.scene, &loaded, &folder.path("b.toml")).unwrap();
    let expected = text.replace("= 3", "= 2").replace("'gone.obj'", "\"sphere\"");
    assert_eq!(fs::read_to_string(folder.path("b.toml")).unwrap(), expected);
    assert!(saved.settings().is_empty() && fs::read_to_string(folder.path("a.toml")).unwrap() == text);
}
