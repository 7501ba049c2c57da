//! Nodes, cameras and lights.

use std::f32::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use glam::{Mat4, Vec3};
use serde_json::{Value, json};

use super::Folder;
use super::gltf::{FLOAT, Gltf};
use crate::import::save_scene;
use crate::scene::{LightKind, Scene};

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
