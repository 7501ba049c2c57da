//! Nodes, cameras and lights.

use std::f32::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use glam::{Mat4, Vec3};
use serde_json::{Value, json};

use super::{FLOAT, Gltf};
use crate::import::save_scene;
use crate::import::tests::{Folder, sample};
use crate::scene::{LightKind, Scene, Seconds};

#[test]
fn nodes_compose_and_share_their_mesh() {
    let mut gltf = Gltf::square();
    let instances = gltf.accessor("VEC3", FLOAT, &[[0_f32, 0., 1.], [0., 0., 2.]]);
    gltf.json["scenes"] = json!([{"name": "empty"}, {"nodes": [0]}]);
    gltf.json["nodes"] = json!([
        {"children": [1, 2], "scale": [2, 2, 2], "rotation": [0, 0, FRAC_1_SQRT_2, FRAC_1_SQRT_2]},
        {"mesh": 0, "matrix": Mat4::from_translation(Vec3::X * 3.0).to_cols_array()},
        {"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": instances}}}},
        {"mesh": 0, "name": "in no scene"},
    ]);
    let scene = gltf.load().scene;
    let (parts, bounds) = (&scene.objects[0].model.parts, scene.bounds().unwrap());
    assert!(parts.len() == 3 && Arc::ptr_eq(&parts[0].mesh, &parts[2].mesh));
    assert!(
        bounds.min.abs_diff_eq(Vec3::X * -2.0, 1e-5)
            && bounds.max.abs_diff_eq(Vec3::new(0.0, 8.0, 4.0), 1e-5)
    );
    assert_eq!((scene.camera, scene.lights.len()), (None, 3));
    assert!(!scene.render.shadows, "the default rig casts none");
}

#[test]
fn a_tree_may_be_deep_but_not_beyond_the_limit() {
    let chain = |depth: usize| {
        let mut gltf = Gltf::square();
        gltf.json["nodes"] =
            (1..depth).map(|next| json!({"children": [next]})).chain([json!({"mesh": 0})]).collect();
        gltf
    };
    assert_eq!(chain(4096).load().area(), 1.0);
    assert_eq!(chain(4097).error(), "a.glb: has 4097 levels of nodes; the limit is 4096");
}

#[test]
fn a_skinned_mesh_is_placed_by_its_joints_and_not_by_its_node() {
    let mut gltf = Gltf::square();
    gltf.primitive()["attributes"]["JOINTS_0"] = gltf.accessor("VEC4", 5121, &[[0_u8; 4]; 4]).into();
    gltf.primitive()["attributes"]["WEIGHTS_0"] = gltf.accessor("VEC4", 5121, &[[255_u8, 0, 0, 0]; 4]).into();
    let unbind = gltf.accessor("MAT4", FLOAT, &[Mat4::from_translation(-Vec3::Y).to_cols_array()]);
    gltf.json["skins"] = json!([{"joints": [1], "inverseBindMatrices": unbind}]);
    gltf.json["nodes"] = json!([{"mesh": 0, "skin": 0, "scale": [9, 9, 9]}, {"translation": [0, 5, 0]}]);
    gltf.json["scenes"][0]["nodes"] = json!([0, 1]);
    let loaded = gltf.load();
    assert_eq!(loaded.scene.bounds().unwrap().max, Vec3::new(1.0, 5.0, 0.0));
    assert_eq!(loaded.warnings, [""; 0]);
}

#[test]
fn morph_targets_rest_at_their_meshs_weights_or_their_nodes() {
    let mut gltf = Gltf::square();
    gltf.primitive()["targets"] = json!([{"POSITION": gltf.accessor("VEC3", FLOAT, &[[0_f32, 0., 4.]; 4])}]);
    gltf.json["meshes"][0]["weights"] = json!([0.5]);
    gltf.json["nodes"] = json!([{"mesh": 0}, {"mesh": 0, "weights": [-1]}]);
    gltf.json["scenes"][0]["nodes"] = json!([0, 1]);
    let bounds = gltf.load().scene.bounds().unwrap();
    assert_eq!((bounds.min.z, bounds.max.z), (-4.0, 2.0));
}

#[test]
fn any_one_wrong_number_leaves_an_animated_model_that_can_be_posed_or_an_error() {
    let (folder, text) = (Folder::new(), std::fs::read_to_string(sample("sample-animated.gltf")).unwrap());
    let bin = std::fs::read(sample("sample-animated.bin")).unwrap();
    let posed_bounds = |text: &str, bin: &[u8]| {
        folder.write("sample-animated.bin", bin);
        let scene = Scene::load(folder.write("a.gltf", text)).ok()?.scene;
        assert!(scene.swept_bounds().is_none_or(|it| it.min.is_finite() && it.max.is_finite()), "{text}");
        let bounds = [0.0, 0.7].map(|time| scene.at(Seconds(time)).bounds());
        assert!(bounds.iter().flatten().all(|it| it.min.is_finite() && it.max.is_finite()), "{text}");
        Some(bounds)
    };
    let [start, later] = posed_bounds(&text, &bin).unwrap();
    assert_ne!(start, later);
    let mut random = fastrand::Rng::with_seed(1);
    for (at, _) in
        text.match_indices(|it: char| it.is_ascii_digit()).filter(|it| text[..it.0].ends_with([' ', '[']))
    {
        let end = at + text[at..].find([',', ']', '}']).unwrap();
        let wrong = random.choice(["0", "1", "2", "5", "1e12"]).unwrap();
        posed_bounds(&[&text[..at], wrong, &text[end..]].concat(), &bin);
    }
    for at in (0..bin.len()).step_by(4) {
        let wrong = random.choice([0.0, -1.0, 1e12, 1e-40, f32::MAX, f32::NAN]).unwrap();
        posed_bounds(&text, &[&bin[..at], &wrong.to_le_bytes(), &bin[at + 4..]].concat());
    }
}

#[test]
fn cameras_of_both_kinds_are_chosen_by_either_name_or_by_number() {
    let mut gltf = Gltf::square();
    gltf.json["cameras"] = json!([
        {"type": "orthographic", "orthographic": {"xmag": 9, "ymag": 1.5, "znear": 0, "zfar": 20}},
        {"type": "perspective", "perspective": {"yfov": 1, "znear": 1}, "name": "lens"},
    ]);
    let at = |z| json!([0, 0, z]);
    gltf.json["nodes"] = json!([{"mesh": 0}, {"camera": 0, "translation": at(5)}, {"camera": 1, "translation": at(7), "name": "stand"}]);
    gltf.json["scenes"][0]["nodes"] = json!([0, 1, 2]);
    let loaded = gltf.load();
    let first = loaded.scene.camera.unwrap();
    assert_eq!(
        (first.height, first.far, first.position.z, loaded.warnings.len()),
        (Some(3.0), Some(20.0), 5.0, 0)
    );
    for name in ["lens", "stand", "1"] {
        let mut scene = loaded.scene.clone();
        scene.look_through(name).unwrap();
        let chosen = scene.at(Seconds(0.0)).camera.unwrap();
        assert_eq!((chosen.height, chosen.position.z), (None, 7.0), "{name}");
    }
}

#[test]
fn a_part_that_is_scaled_to_nothing_is_not_in_the_bounds() {
    let mut gltf = Gltf::square();
    gltf.json["nodes"] = json!([{"mesh": 0}, {"mesh": 0, "translation": [900, 0, 0], "scale": [0, 0, 0]}]);
    gltf.json["scenes"][0]["nodes"] = json!([0, 1]);
    assert_eq!(gltf.load().scene.bounds().unwrap().max, Vec3::new(1.0, 1.0, 0.0));
}

/// The square, with a camera and one light 10 in front of its middle.
fn lit_by(light: Value) -> Scene {
    let mut gltf = Gltf::square();
    gltf.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [light]}});
    gltf.json["cameras"] = json!([{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.25}}]);
    gltf.json["scenes"][0]["nodes"] = json!([0, 1]);
    gltf.json["nodes"] = json!([
        {"mesh": 0},
        {"translation": [0.5, 0.5, 10], "camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}},
    ]);
    gltf.load().scene
}

#[test]
fn the_camera_and_a_spot_look_down_their_nodes_negative_z() {
    let scene =
        lit_by(json!({"type": "spot", "range": 30, "spot": {"innerConeAngle": 0.25, "outerConeAngle": 0.5}}));
    let (camera, light) = (scene.camera.unwrap(), &scene.lights[0]);
    assert_eq!((camera.target, camera.near, camera.far), (Vec3::new(0.5, 0.5, 0.0), Some(0.25), None));
    assert_eq!((light.kind, light.direction, light.range), (LightKind::Spot, Vec3::NEG_Z, Some(30.0)));
    assert!((camera.fov.0 - 28.648).abs() < 1e-3 && (light.inner_angle.0 - 14.324).abs() < 1e-3);
    assert_eq!((light.outer_angle, light.position), (camera.fov, camera.position));
}

#[test]
fn lights_of_any_strength_show_a_surface_in_its_own_colour() {
    for intensity in [0.01, 54_351.0] {
        let strength = |kind: &str| lit_by(json!({"type": kind, "intensity": intensity})).lights[0].intensity;
        assert!((strength("directional") - 1.0).abs() < 1e-4);
        assert!((strength("point") / 100.0 - 1.0).abs() < 0.01);
    }
}

#[test]
fn a_model_with_lights_has_shadows_alone_and_when_saved_but_not_as_an_object() {
    let mut gltf = Gltf::square();
    gltf.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "point"}]}});
    gltf.json["nodes"][0]["extensions"] = json!({"KHR_lights_punctual": {"light": 0}});
    let folder = Folder::new();
    let loaded = folder.load("a.glb", gltf.glb());
    assert!(loaded.scene.render.shadows);
    save_scene(&loaded.scene, &loaded, &folder.path("a.toml")).unwrap();
    assert!(Scene::load(folder.path("a.toml")).unwrap().scene.render.shadows);
    assert!(!folder.load("b.toml", "[[objects]]\nmesh = 'a.glb'").scene.render.shadows);
}
