use glam::Vec2;
use serde_json::json;

use super::*;
use crate::scene::{Selector, Shape};
use crate::viewer::state::{Drag, Grip, Handles, Lens, ObjectRef, Selection, brought};

/// A triangle at the origin that faces +Z, with a lamp 2 and a camera 5 in front of it. "Slide" takes them along
/// X at 2 units a second, and "Turn" about Y at 90° a second.
fn cart(folder: &Path) -> PathBuf {
    let (corners, half) = ([-1.0, -1.0, 0.0, 1.0, -1.0, 0.0, 0.0, 1.0, 0.0], 0.5_f32.sqrt());
    let slide = [0.0, 4.0, 0.0, 0.0, 0.0, 8.0, 0.0, 0.0];
    let turn = [0.0, 1.0, 2.0, 0.0, 0.0, 0.0, 1.0, 0.0, half, 0.0, half, 0.0, 1.0, 0.0, 0.0];
    let numbers = [&corners[..], &slide, &turn].concat();
    fs::write(folder.join("cart.bin"), bytemuck::cast_slice(&numbers)).unwrap();
    let mut accessors = [(0, 3, "VEC3"), (9, 2, "SCALAR"), (11, 2, "VEC3"), (17, 3, "SCALAR"), (20, 3, "VEC4")].map(
        |(start, count, kind)| json!({"bufferView": 0, "byteOffset": 4 * start, "componentType": 5126, "count": count, "type": kind}),
    );
    (accessors[0]["min"], accessors[0]["max"]) = (json!([-1, -1, 0]), json!([1, 1, 0]));
    let animations = [("Slide", "translation", 1), ("Turn", "rotation", 3)].map(|(name, path, input)| {
        let channel = json!({"sampler": 0, "target": {"node": 0, "path": path}});
        json!({"name": name, "channels": [channel], "samplers": [{"input": input, "output": input + 1}]})
    });
    let model = json!({
        "asset": {"version": "2.0"},
        "buffers": [{"uri": "cart.bin", "byteLength": 128}],
        "bufferViews": [{"buffer": 0, "byteLength": 128}],
        "accessors": accessors,
        "animations": animations,
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "cameras": [
            {"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1}},
            {"type": "orthographic", "orthographic": {"xmag": 10, "ymag": 10, "znear": 0.1, "zfar": 99}},
        ],
        "extensionsUsed": ["KHR_lights_punctual"],
        "extensions": {"KHR_lights_punctual": {"lights": [{"type": "point"}]}},
        "nodes": [
            {"mesh": 0, "children": [1, 2]},
            {"name": "Lamp", "translation": [0, 0, 2], "extensions": {"KHR_lights_punctual": {"light": 0}}},
            {"name": "Rider", "translation": [0, 0, 5], "camera": 0},
            {"name": "Plan", "translation": [0, 0, 9], "camera": 1},
        ],
        "scenes": [{"nodes": [0, 3]}],
    });
    fs::write(folder.join("cart.gltf"), model.to_string()).unwrap();
    folder.join("cart.gltf")
}

fn playing(editor: &mut Editor, object: usize, animation: usize, seconds: f64) {
    editor.edit(|scene| brought::play(&mut scene.objects[object], animation, true));
    editor.clock.scrub(Seconds(seconds));
    editor.settle();
}

#[test]
fn the_clock_the_camera_picking_and_the_inspector_follow_an_animation() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = opened(cart(folder.path()));
    playing(&mut editor, 0, 0, 3.0);
    assert_eq!(editor.clock.cycle(), Some(Seconds(4.0)));
    assert!(editor.navigator.camera().position.abs_diff_eq(Vec3::new(6.0, 0.0, 5.0), 1e-5));

    // It sees 20 units from top to bottom.
    editor.run(Command::LookThrough(Selector::Name("Plan".into())));
    let towards = |editor: &Editor, x: f32| {
        Ray::through(&editor.eye(), Vec2::new(0.5 + x / 20.0 / editor.options.aspect(), 0.5))
    };
    editor.inspect(towards(&editor, 0.0));
    assert!(editor.probe.is_none());
    editor.inspect(towards(&editor, 6.0));
    let (reading, lamp) = (&editor.probe.as_ref().unwrap().reading, &editor.posed().lights[0]);
    assert!(reading.hit.surface.position.abs_diff_eq(Vec3::X * 6.0, 1e-4) && reading.lights.count == 1);
    assert!(lamp.position.abs_diff_eq(Vec3::new(6.0, 0.0, 2.0), 1e-5));
    assert_eq!(editor.document.object().unwrap().bounds(editor.posed()).unwrap().center(), Vec3::X * 6.0);

    let path = folder.path().join("cart.toml");
    editor.write(&path, Then::Stay);
    let saved = text(&path);
    assert!(saved.contains("animation = \"Slide\"") && saved.contains("camera = \"Plan\""), "{saved}");
    editor.navigator.orbit(Vec2::ONE);
    [Command::StoreCamera, Command::Save].into_iter().for_each(|command| editor.run(command));
    assert_eq!(Scene::load(&path).unwrap().warnings, [""; 0]);
}

#[test]
fn a_light_that_rides_on_a_turned_node_follows_the_pointer_and_outlives_other_objects() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = opened(cart(folder.path()));
    editor.run(Command::LookThrough(Selector::Name("Plan".into())));
    playing(&mut editor, 0, 1, 1.0);
    let (lens, lamp) = (Lens { eye: editor.eye(), size: Vec2::new(1280.0, 720.0) }, Entry::Light(0));
    let (scene, time) = (editor.document.scene(), editor.clock.time);
    let handles = Handles::of(lamp, editor.posed(), editor.bounds(), time, &lens).unwrap();
    let [from, to] = [2.0, 5.0].map(|x| lens.project(Vec3::X * x).unwrap());
    assert_eq!(handles.grip_under(from, &lens), Some(Grip::Free));
    let mut drag = Drag::begin(Selection::Entry(lamp), &handles, Grip::Free, from, [scene, editor.posed()]);
    drag.turn = brought::turn_of(&scene.lights[0], scene, time);
    editor.edit(|scene| drag.apply(scene, to, None, None, &lens));
    editor.settle();
    assert!(editor.posed().lights[0].position.abs_diff_eq(Vec3::X * 5.0, 1e-4));

    for command in [Command::SelectObject(ObjectRef::Whole(0)), Command::Duplicate] {
        editor.run(command);
    }
    [Command::SelectObject(ObjectRef::Whole(0)), Command::Delete].into_iter().for_each(|it| editor.run(it));
    assert_eq!(editor.posed().lights[0].position, Vec3::Z * 5.0, "the copy must not carry it on");
}

#[test]
fn a_models_own_light_stands_for_its_object_and_solo_puts_it_out() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = started(None, LoadOptions::default(), None);
    editor.run(Command::AddShape(Shape::Cube));
    editor.run(Command::Take(Wanted::Model, cart(folder.path())));
    until(&mut editor, |editor| editor.fetches().is_empty());
    editor.run(Command::OwnLights);
    editor.run(Command::Add(Addition::Light(LightKind::Point)));
    editor.run(Command::Solo);
    assert_eq!((editor.document.scene().light_count(), editor.posed().light_count()), (2, 1));
    [Command::Solo, Command::Select(Some(Entry::Light(1)))].into_iter().for_each(|it| editor.run(it));
    assert_eq!(editor.document.object(), Some(ObjectRef::Whole(1)));
}
