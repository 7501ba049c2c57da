use std::fs;

use glam::{UVec3, Vec3};

use super::{Folder, TRIANGLE, png};
use crate::import::save_scene;
use crate::scene::{
    AlphaMode, Camera, Grid, Light, Material, MaterialEdit, Model, Motion, Object, Scene, Seconds, Swarm,
};

const SCENE: &str = r#"# My scene
version = 1

[materials.wood]   # oak
diffuse = [0.50, 0.4, 0.3]

# ---- Lights ----

# The key
[[lights]]
position = [ 1.0, 2.00, 3e0 ]   # high up
# Far enough
range = 10 # metres

[[objects]]
mesh = 'cube'

# The fill
[[lights]]
type = "spot"
intensity = 0.50

[lights.motion]
type = "sun"
period = 6

# The end
"#;

pub(super) fn saved(text: &str, edit: impl FnOnce(&mut Scene)) -> String {
    let folder = Folder::new();
    let loaded = folder.load("a.toml", text);
    let mut scene = loaded.scene.clone();
    edit(&mut scene);
    save_scene(&scene, &loaded, &folder.path("a.toml")).unwrap();
    assert_eq!(Scene::load(folder.path("a.toml")).unwrap().scene, scene);
    fs::read_to_string(folder.path("a.toml")).unwrap()
}

#[test]
fn only_what_changed_is_rewritten() {
    assert_eq!(saved(SCENE.trim(), |_| {}), SCENE.trim());
    let text = saved(SCENE, |scene| {
        scene.lights[0].position.y = 0.1;
        scene.lights[0].range = None;
        scene.lights[1].intensity = 1.0;
        scene.lights[1].enabled = false;
    });
    let expected =
        SCENE.replace("2.00", "0.1").replace("range = 10 ", "").replace("= 0.50", "= 1\nenabled = false");
    assert_eq!(text, expected);
}

#[test]
fn a_comment_stays_with_its_light() {
    let key = &SCENE[SCENE.find("# The key").unwrap()..SCENE.find("[[objects]]").unwrap()];
    let deleted = saved(SCENE, |scene| {
        scene.lights.remove(0);
        scene.lights[0].intensity = 2.0;
    });
    assert_eq!(deleted, SCENE.replace(key, "").replace("= 0.50", "= 2"));

    let copy = "metres\n\n[[lights]]\ntype = \"point\"\nposition = [1, 2, 3]\nrange = 10\n";
    let duplicated = saved(SCENE, |scene| scene.lights.insert(1, scene.lights[0].clone()));
    assert_eq!(duplicated, SCENE.replace("metres\n", copy));

    let swapped = saved(SCENE, |scene| scene.lights.swap(0, 1));
    assert!(swapped.contains("# The fill\n[[lights]]\ntype = \"spot\"") && swapped.contains(key.trim()));
}

#[test]
fn encoding_and_line_endings_survive() {
    let as_notepad = |text: &str| -> Vec<u8> {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let folder = Folder::new();
    let loaded = folder.load("a.toml", as_notepad(SCENE));
    let mut scene = loaded.scene.clone();
    scene.lights[0].range = Some(1e-7);
    save_scene(&scene, &loaded, &folder.path("a.toml")).unwrap();
    assert_eq!(fs::read(folder.path("a.toml")).unwrap(), as_notepad(&SCENE.replace("= 10", "= 1e-7")));
}

#[test]
fn saving_elsewhere_rewrites_paths_and_keeps_a_missing_texture() {
    let folder = Folder::new();
    folder.write("in/t.obj", format!("{TRIANGLE}f 1 2 3"));
    folder.write("out/keep", "");
    let loaded =
        folder.load("in/a.toml", "materials.m.texture = 'gone.png'\n[[objects]]\nmesh = 't.obj' # mine\n");
    let saved = save_scene(&loaded.scene, &loaded, &folder.path("out/b.toml")).unwrap();
    let expected = "materials.m.texture = \"../in/gone.png\"\n[[objects]]\nmesh = \"../in/t.obj\" # mine\n";
    assert_eq!(fs::read_to_string(folder.path("out/b.toml")).unwrap(), expected);
    let reopened = Scene::load(folder.path("out/b.toml")).unwrap();
    assert_eq!((saved.origin, saved.files), (reopened.origin, reopened.files));
}

#[test]
fn a_bare_model_is_saved_as_a_scene_that_names_it_and_is_never_overwritten() {
    let folder = Folder::new();
    let loaded = folder.load("t.obj", format!("{TRIANGLE}f 1 2 3"));
    assert!(save_scene(&loaded.scene, &loaded, &folder.path("t.obj")).is_err());
    save_scene(&loaded.scene, &loaded, &folder.path("a.toml")).unwrap();
    let mut reopened = Scene::load(folder.path("a.toml")).unwrap().scene;
    assert_eq!(reopened.objects[0].model.source, loaded.scene.objects[0].model.source);
    reopened.objects[0].model = loaded.scene.objects[0].model.clone();
    // The rig is saved as ordinary lights.
    reopened.has_rig = true;
    assert_eq!(reopened, loaded.scene);
}

#[test]
fn a_built_in_scene_takes_its_files_along_and_spares_the_users() {
    for (name, _) in crate::import::BUILT_IN_SCENES {
        let (folder, loaded) = (Folder::new(), Scene::load(name).unwrap());
        let theirs = folder.write("glowworm-assets/textures/crate.png", png(&[[9; 4]]));
        save_scene(&loaded.scene, &loaded, &folder.path("a.toml")).unwrap();
        let reopened = Scene::load(folder.path("a.toml")).unwrap();
        assert_eq!((reopened.warnings, fs::read(theirs).unwrap()), (vec![], png(&[[9; 4]])));
        // The debug form has each texture's name and size, and each mesh's triangles.
        assert_eq!(format!("{:?}", reopened.scene.materials), format!("{:?}", loaded.scene.materials));
        assert_eq!(reopened.scene.triangle_count(), loaded.scene.triangle_count());
    }
}

/// One of the things that an editor can do. `at` chooses the entry.
fn edit(scene: &mut Scene, kind: u8, at: usize, value: f32) {
    fn pick<T>(list: &mut [T], at: usize, change: impl FnOnce(&mut T)) {
        list.get_mut(at % list.len().max(1)).map(change);
    }
    let (vector, lights) = (Vec3::new(value, 1.0, value / 3.0), scene.lights.len());
    let motions = [
        None,
        Some(Motion::Flashlight),
        Some(Motion::Sun { period: Seconds(value.into()) }),
        Some(Motion::Orbit { center: vector, radius: value, period: Seconds(6.0) }),
    ];
    let modes = [AlphaMode::Ignored, AlphaMode::Blend, AlphaMode::Cutout(value)];
    let name = format!("\"{value}\"\n光 #{}", scene.materials.len());
    match kind {
        0 => scene.lights.insert(at % (lights + 1), Light::spot(vector, vector)),
        1 if lights > 0 => _ = scene.lights.remove(at % lights),
        2 if lights > 0 => scene.lights.push(scene.lights[at % lights].clone()),
        3 if lights > 0 => scene.lights.swap(0, at % lights),
        4 => pick(&mut scene.lights, at, |light| light.motion = motions[at / 7 % 4]),
        5 => pick(&mut scene.lights, at, |light| light.range = light.range.xor(Some(value))),
        6 => pick(&mut scene.lights, at, |light| (light.color, light.name) = (vector, Some(name))),
        7 => scene.swarms.insert(0, Swarm::new(at as u32, -vector, vector)),
        8 => _ = scene.swarms.pop(),
        9 => scene.camera = scene.camera.xor(Some(Camera::new(vector, Vec3::ZERO))),
        10 => (scene.ambient.intensity, scene.render.exposure) = (value, value),
        11 if scene.material(&name).is_none() => {
            scene.materials.insert(at % 2 % (scene.materials.len() + 1), Material::new(name))
        }
        12 => scene.materials.reverse(),
        13 => _ = scene.materials.pop(),
        14 => pick(&mut scene.materials, at, |material| material.alpha_mode = modes[at / 7 % 3]),
        15 => pick(&mut scene.materials, at, |material| material.diffuse = Vec3::splat(value)),
        16 => scene.objects.insert(0, Object::new(Model::sphere())),
        17 => pick(&mut scene.objects, at, |o| {
            o.grid = o.grid.xor(Some(Grid { count: UVec3::ONE, step: vector }))
        }),
        18 => pick(&mut scene.objects, at, |object| object.material_edits.clear()),
        19 => pick(&mut scene.swarms, at, |swarm| {
            swarm.colors =
                [vector, Vec3::splat(value)].into_iter().cycle().skip(at).take(at / 7 % 5).collect();
        }),
        20 => {
            scene.render.shadows ^= true;
            pick(&mut scene.objects, at, |object| object.casts_shadows ^= true);
            pick(&mut scene.materials, at, |material| material.casts_shadows ^= true);
            pick(&mut scene.lights, at, |light| light.casts_shadows ^= true);
            pick(&mut scene.swarms, at, |swarm| swarm.casts_shadows ^= true);
        }
        _ => pick(&mut scene.objects, at, |object| {
            let edit = MaterialEdit {
                shininess: (!at.is_multiple_of(3)).then_some(value),
                casts_shadows: [None, Some(false), Some(true)][at / 7 % 3],
                ..MaterialEdit::default()
            };
            object.material_edits.insert(["default", "a.b"][at % 2].into(), edit);
        }),
    }
}

const LAYOUTS: [&str; 4] = [
    SCENE,
    "version = 1",
    "camera.position = [1, 1, 1]\nambient = { intensity = 1 }\nmaterials.a.alpha_cutoff = 1\nmaterials.b = {}\n\
     lights = [\n  # one\n  { range = 1, motion.type = 'flashlight' },\n  {},\n]\nswarms = []\nobjects = [{}]",
    "[[objects]]\n[objects.materials.default]\nshininess = 1\n[[lights]]\nmotion.type = 'flashlight'\n[materials]\n\
     a = { blend = false }\n[[objects]]\ngrid.count = [1, 1, 1]\ngrid.step = [0, 0, 0]\n[materials.b]\n[[lights]]",
];

#[test]
fn what_is_saved_is_what_is_loaded() {
    for seed in 0..400 {
        let (mut random, folder) = (fastrand::Rng::with_seed(seed), Folder::new());
        let mut saved = folder.load("a.toml", LAYOUTS[random.usize(..LAYOUTS.len())]);
        for _sitting in 0..random.usize(1..4) {
            let mut scene = saved.scene.clone();
            for _ in 0..random.usize(1..8) {
                // From 1e-6 to 1e3, so that both spellings of a float are written.
                let value = 10_f32.powf(9.0 * random.f32() - 6.0);
                edit(&mut scene, random.u8(..24), random.usize(..999), value);
            }
            saved = save_scene(&scene, &saved, &folder.path("a.toml")).unwrap();
            let text = fs::read_to_string(folder.path("a.toml")).unwrap();
            assert_eq!(Scene::load(folder.path("a.toml")).unwrap().scene, scene, "seed {seed}: {text}");
        }
    }
}
