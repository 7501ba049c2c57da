//! An animated model looks like a still one whose vertices were moved by the formulas of glTF.

use std::f32::consts::FRAC_PI_2;
use std::path::Path;

use glam::{Affine3A, Mat4, Quat};
use glowworm::{Msaa, Scene, Seconds, Vec3};
use serde_json::{Value, json};

use crate::closest_hits::assert_traced_as_drawn;
use crate::evidence::assert_varied;
use crate::gltf_writer::{Gltf, square};
use crate::support::{Errors, Validated, command, fails, load_text, pixel, plain, succeeds, with};

const ELBOW: Vec3 = Vec3::new(0.0, 1.5, 0.0);

/// The triangles of an upright tube, fine enough for its tree to have several levels.
fn tube() -> Vec<Vec3> {
    let at = |around: u32, up: u32| {
        let (sin, cos) = (around as f32 / 12.0 * std::f32::consts::TAU).sin_cos();
        Vec3::new(0.3 * sin, 0.1 * up as f32, 0.3 * cos)
    };
    let corners = [(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)];
    (0..360).flat_map(|cell| corners.map(|(x, y)| at(cell % 12 + x, cell / 12 + y))).collect()
}

fn share_of_forearm(point: Vec3) -> f32 {
    (point.y - 1.0).clamp(0.0, 1.0)
}

fn bulge(point: Vec3) -> Vec3 {
    point.with_y(0.0) * (1.0 - point.y).max(0.0)
}

/// "bend" turns the elbow by 90° and swells the foot in 2 s. "slide" moves a lamp and a camera by 2 along X in 4 s.
fn write_arm(folder: &Path) {
    let (mut file, points) = (Gltf::default(), tube());
    // The foot and the hand share a skin. The middle has another, with the joints the other way round.
    let mut third = |number: usize, joints: [u8; 4]| {
        let points = &points[number * points.len() / 3..][..points.len() / 3];
        let attributes = json!({
            "POSITION": file.vectors(points.iter().copied()),
            "JOINTS_0": file.joints(&vec![joints; points.len()]),
            "WEIGHTS_0": file.floats(points.iter().map(|&it| share_of_forearm(it)).map(|it| [1.0 - it, it, 0.0, 0.0])),
        });
        json!({"attributes": attributes, "targets": [{"POSITION": file.vectors(points.iter().map(|&it| bulge(it)))}]})
    };
    let [foot, middle, hand] = [third(0, [0, 1, 0, 0]), third(1, [1, 0, 0, 0]), third(2, [0, 1, 0, 0])];
    let binds = [Mat4::IDENTITY, Mat4::from_translation(-ELBOW)].map(|it| it.to_cols_array());
    let [binds, reversed] = [binds, [binds[1], binds[0]]].map(|it| file.floats(it));
    let [short, long] = [2.0, 4.0].map(|end| file.floats([[0.0], [end]]));
    let turns = file.floats([Quat::IDENTITY, Quat::from_rotation_z(FRAC_PI_2)].map(|it| it.to_array()));
    let (weights, places) = (file.floats([[0.0], [2.0]]), file.vectors([Vec3::ZERO, Vec3::X * 2.0]));
    let channel = |sampler, node, path| json!({"sampler": sampler, "target": {"node": node, "path": path}});
    let document = json!({
        "nodes": [
            {"mesh": 0, "skin": 0}, {"children": [2]}, {"translation": ELBOW.to_array()}, {"children": [4, 5]},
            {"translation": [1, 3, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}},
            {"name": "rider", "translation": [0, 2, 7], "camera": 0},
            {"mesh": 1, "skin": 1},
        ],
        "meshes": [{"primitives": [foot, hand], "weights": [0.5]}, {"primitives": [middle]}],
        "skins": [{"joints": [1, 2], "inverseBindMatrices": binds}, {"joints": [2, 1], "inverseBindMatrices": reversed}],
        "cameras": [{"type": "perspective", "perspective": {"yfov": 45_f64.to_radians(), "znear": 0.1}}],
        "extensionsUsed": ["KHR_lights_punctual"],
        "extensions": {"KHR_lights_punctual": {"lights": [{"type": "point", "intensity": 9}]}},
        "animations": [
            {
                "name": "bend",
                "samplers": [{"input": short, "output": turns}, {"input": short, "output": weights}],
                "channels": [channel(0, 2, "rotation"), channel(1, 0, "weights")],
            },
            {"name": "slide", "samplers": [{"input": long, "output": places}], "channels": [channel(0, 3, "translation")]},
        ],
    });
    file.save(document, &folder.join("arm.gltf"));
}

fn posed(degrees: f32, weight: f32) -> Vec<Vec3> {
    let turn = Affine3A::from_translation(ELBOW)
        * Affine3A::from_rotation_z(degrees.to_radians())
        * Affine3A::from_translation(-ELBOW);
    let moved = |point: Vec3| {
        let morphed = point + weight * bulge(point);
        morphed.lerp(turn.transform_point3(morphed), share_of_forearm(point))
    };
    tube().into_iter().map(moved).collect()
}

fn write_still(folder: &Path, points: Vec<Vec3>) {
    let mut file = Gltf::default();
    let mesh = json!({"primitives": [{"attributes": {"POSITION": file.vectors(points)}}]});
    file.save(json!({"nodes": [{"mesh": 0}], "meshes": [mesh]}), &folder.join("still.gltf"));
}

const STAGE: &str = "
render.shadows = true
ambient.intensity = 0.05
materials.clay = { diffuse = [0.9, 0.6, 0.4] }
";

fn staged(folder: &Path, rest: &str, model: &str) -> Scene {
    let objects = format!("objects = [{{ material = 'clay', {model} }}, {{ mesh = 'plane', scale = 12 }}]");
    load_text(folder, &format!("{STAGE}{rest}\n{objects}"))
}

#[test]
fn a_skinned_and_morphed_mesh_and_its_shadows_follow_the_time_each_way() {
    let folder = tempfile::tempdir().unwrap();
    let rest = "camera = { position = [1, 5, 8], target = [0, 1, 0] }
        lights = [{ type = 'directional', direction = [0.3, -1, 0.8], intensity = 0.5 }]
        swarms = [{ count = 40, min = [-4, 1, -3], max = [4, 4, 3], range = 4, intensity = 0.3 }]";
    // Two copies share a posture, and are mirrored.
    let placed = "scale = [-1, 1, 1], grid = { count = [2, 1, 1], step = [-2.5, 0, 0] }";
    write_arm(folder.path());
    let moving = staged(folder.path(), rest, &format!("mesh = 'arm.gltf', animation = 'bend', {placed}"));
    let resting = staged(folder.path(), rest, &format!("mesh = 'arm.gltf', {placed}"));
    for (way, mut renderer) in Validated::each_way() {
        // It loops, before the time 0 too. At rest the mesh has its own weights.
        let cases = [
            (&moving, 0.5, 22.5, 0.5),
            (&moving, 3.5, 67.5, 1.5),
            (&moving, -1.0, 45.0, 1.0),
            (&resting, 1.5, 0.0, 0.5),
        ];
        let options = |time: f64| {
            with(plain(160, 90), |it| {
                (it.time, it.msaa) = (Seconds(time), if time < 0.0 { Msaa::X4 } else { Msaa::Off })
            })
        };
        // One after another, so that each frame finds the trees of the last.
        let pictures = cases.map(|(scene, time, ..)| renderer.render(scene, &options(time)));
        assert!(Errors::between(pictures[0].pixels(), pictures[1].pixels()).percentile(96.0) > 20);
        for ((_, time, degrees, weight), picture) in cases.into_iter().zip(pictures) {
            write_still(folder.path(), posed(degrees, weight));
            let still = staged(folder.path(), rest, &format!("mesh = 'still.gltf', {placed}"));
            let errors =
                Errors::between(picture.pixels(), renderer.every_light(&still, &options(time)).pixels());
            assert!(errors.percentile(99.8) <= 1, "by {way:?} at {time}: {errors}");
        }
        assert_traced_as_drawn(&mut renderer, &moving, options(0.5), 0.5);
    }
}

#[test]
fn a_models_light_and_camera_ride_on_their_node() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    write_arm(folder.path());
    let riding =
        staged(folder.path(), "", "mesh = 'arm.gltf', animation = 1, lights = true, camera = 'rider'");
    let picture = renderer.render(&riding, &with(plain(160, 90), |it| it.time = Seconds(3.0)));
    assert_varied(picture.pixels());

    // The light is metered as in the bare model.
    let intensity = Scene::load(folder.path().join("arm.gltf")).unwrap().scene.lights[0].intensity;
    let rest = format!(
        "camera = {{ position = [1.5, 2, 7], target = [1.5, 2, 0] }}
        lights = [{{ position = [2.5, 3, 2], intensity = {intensity} }}]"
    );
    let still = renderer.render(&staged(folder.path(), &rest, "mesh = 'arm.gltf'"), &plain(160, 90));
    let errors = Errors::between(picture.pixels(), still.pixels());
    assert!(errors.percentile(99.8) <= 1, "{errors}");
}

#[test]
fn a_bare_model_plays_all_that_move_different_things_and_is_saved_so() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    write_arm(folder.path());
    let info: Value =
        serde_json::from_str(&succeeds(folder.path(), "info arm.gltf --time 1.5 --json")).unwrap();
    let leftmost = posed(67.5, 1.5).into_iter().map(|it| it.x).fold(0.0, f32::min);
    assert!((info["bounds"]["min"][0].as_f64().unwrap() - f64::from(leftmost)).abs() < 1e-5, "{info}");
    assert_eq!(info["animations"][1], json!({"object": 0, "number": 1, "name": "slide", "seconds": 4.0}));

    let bare = Scene::load(folder.path().join("arm.gltf")).unwrap().scene;
    bare.save(folder.path().join("saved.toml")).unwrap();
    let saved = Scene::load(folder.path().join("saved.toml")).unwrap().scene;
    let mut at = |scene, time| renderer.render(scene, &with(plain(96, 54), |it| it.time = Seconds(time)));
    let [early, late, again] = [at(&bare, 0.5), at(&bare, 2.5), at(&saved, 2.5)];
    // The arm is bent alike at both times, but the camera has moved.
    assert!(Errors::between(early.pixels(), late.pixels()).percentile(98.0) > 20);
    assert!(Errors::between(late.pixels(), again.pixels()).percentile(99.8) <= 1);

    let unknown = "info arm.gltf --set objects.0.animation=bent";
    fails(&mut command(folder.path(), unknown), 2, "animations are \"bend\", \"slide\"");
}

#[test]
fn a_part_is_culled_where_it_is_now_and_not_where_it_rests() {
    let (folder, mut file) = (tempfile::tempdir().unwrap(), Gltf::default());
    let mesh = json!({"primitives": [{"attributes": {"POSITION": file.vectors(square(Vec3::ZERO, 1.0))}}]});
    let (input, output) =
        (file.floats([[0.0], [1.0], [2.0]]), file.vectors([900.0, 0.0, 0.0].map(|x| Vec3::X * x)));
    let animation = json!({
        "samplers": [{"input": input, "output": output, "interpolation": "STEP"}],
        "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}],
    });
    let nodes = json!([{"mesh": 0, "translation": [900, 0, 0]}]);
    file.save(
        json!({"nodes": nodes, "meshes": [mesh], "animations": [animation]}),
        &folder.path().join("a.gltf"),
    );
    let text =
        "camera.position = [0, 0, 5]\nambient.intensity = 1\nobjects = [{ mesh = 'a.gltf', animation = 0 }]";
    let (scene, mut renderer) = (load_text(folder.path(), text), Validated::new());
    let is_seen = [0.99, 1.0, 2.5].map(|time| {
        pixel(&renderer.render(&scene, &with(plain(9, 9), |it| it.time = Seconds(time))), 4, 4)[0] > 100
    });
    assert_eq!(is_seen, [false, true, false]);
}
