//! Skins, visibility and animations, as exporters write them.

use std::sync::Arc;

use glam::{Mat4, Vec3};
use serde_json::{Value, json};

use super::{FLOAT, Gltf};
use crate::scene::{Scene, Seconds};

impl Gltf {
    /// Node 0 shows the square, with all its vertices on this joint of skin 0.
    fn skinned(joint: u8, weight: f32) -> Self {
        let mut gltf = Self::square();
        gltf.primitive()["attributes"]["JOINTS_0"] =
            gltf.accessor("VEC4", 5121, &[[joint, 0, 0, 0]; 4]).into();
        gltf.primitive()["attributes"]["WEIGHTS_0"] =
            gltf.accessor("VEC4", FLOAT, &[[weight, 0., 0., 0.]; 4]).into();
        gltf
    }

    /// Adds a channel to animation 0, with evenly spaced keys from 0 to `seconds`.
    fn animate<const N: usize>(&mut self, pointer: &str, seconds: f32, values: &[[f32; N]]) {
        let times =
            Vec::from_iter((0..values.len()).map(|key| seconds * key as f32 / (values.len() - 1) as f32));
        let input = self.accessor("SCALAR", FLOAT, &times);
        let output = self.accessor("SCALAR", FLOAT, values.as_flattened());
        self.json["extensionsUsed"] = json!(["KHR_animation_pointer", "KHR_node_visibility"]);
        if self.json["animations"].is_null() {
            self.json["animations"] = json!([{"channels": [], "samplers": []}]);
        }
        let mut push = |list: &str, entry: Value| {
            let list = self.json["animations"][0][list].as_array_mut().unwrap();
            list.push(entry);
            list.len() - 1
        };
        let sampler = push("samplers", json!({"input": input, "output": output}));
        let target =
            json!({"path": "pointer", "extensions": {"KHR_animation_pointer": {"pointer": pointer}}});
        push("channels", json!({"sampler": sampler, "target": target}));
    }

    fn quiet(&self) -> Scene {
        let loaded = self.load();
        assert_eq!(loaded.warnings, [""; 0]);
        loaded.scene
    }
}

fn corner_at(scene: &Scene, time: f64) -> Option<Vec3> {
    Some(scene.at(Seconds(time)).bounds()?.min)
}

fn visible(is_visible: bool) -> Value {
    json!({"KHR_node_visibility": {"visible": is_visible}})
}

#[test]
fn a_hidden_node_hides_the_meshes_and_lights_below_it_but_not_the_cameras() {
    let mut gltf = Gltf::square();
    gltf.json["extensionsRequired"] = json!(["KHR_node_visibility"]);
    gltf.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [{"type": "point"}]}});
    gltf.json["cameras"] = json!([{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}]);
    gltf.json["scenes"][0]["nodes"] = json!([0, 1]);
    gltf.json["nodes"] = json!([
        {"mesh": 0, "extensions": visible(true)},
        {"mesh": 0, "children": [2, 3], "extensions": visible(false)},
        {"mesh": 0, "extensions": visible(true)},
        {"camera": 0, "translation": [0, 0, 5], "extensions": {"KHR_lights_punctual": {"light": 0}}},
    ]);
    let scene = gltf.quiet();
    assert_eq!((scene.triangle_count(), scene.has_rig, scene.camera.unwrap().position.z), (2, true, 5.0));

    gltf.animate("/nodes/1/extensions/KHR_node_visibility/visible", 2.0, &[[0.0], [1.0], [0.0]]);
    let mut scene = gltf.quiet();
    let shown = |scene: &Scene, time| {
        let still = scene.at(Seconds(time));
        (still.objects[0].area(), still.lights[0].enabled)
    };
    assert_eq!([0.9, 1.1, 2.1].map(|time| shown(&scene, time)), [(1.0, false), (3.0, true), (1.0, false)]);
    scene.objects[0].animations.clear();
    assert_eq!(shown(&scene, 1.1), (1.0, false));
}

#[test]
fn a_skinned_mesh_blinks_with_its_own_node() {
    let mut gltf = Gltf::skinned(0, 1.0);
    gltf.json["skins"] = json!([{"joints": [1]}]);
    gltf.json["nodes"] =
        json!([{"mesh": 0, "skin": 0}, {"translation": [0, 5, 0], "extensions": visible(false)}]);
    gltf.animate("/nodes/0/extensions/KHR_node_visibility/visible", 2.0, &[[1.0], [0.0], [0.0]]);
    assert_eq!([0.5, 1.5].map(|time| corner_at(&gltf.quiet(), time)), [Some(Vec3::Y * 5.0), None]);
}

#[test]
fn a_vertex_with_no_weights_follows_its_first_joint() {
    let mut gltf = Gltf::skinned(1, 0.0);
    gltf.json["skins"] = json!([{"joints": [1, 2]}]);
    gltf.json["nodes"] =
        json!([{"mesh": 0, "skin": 0}, {"translation": [7, 0, 0]}, {"translation": [0, 5, 0]}]);
    assert_eq!(corner_at(&gltf.quiet(), 0.0), Some(Vec3::Y * 5.0));
    gltf.primitive()["attributes"]["WEIGHTS_0"] = Value::Null;
    assert_eq!(corner_at(&gltf.quiet(), 0.0), Some(Vec3::Y * 5.0));
}

#[test]
fn joints_outside_the_scene_keep_their_parents_and_their_animations_but_show_nothing() {
    let mut gltf = Gltf::skinned(0, 1.0);
    gltf.json["skins"] = json!([{"joints": [1]}]);
    gltf.json["scenes"] = json!([{"nodes": [0]}, {"nodes": [2]}]);
    gltf.json["nodes"] =
        json!([{"mesh": 0, "skin": 0}, {"translation": [0, 5, 0]}, {"children": [1], "mesh": 0}]);
    gltf.animate("/nodes/2/translation", 2.0, &[[0.0; 3], [4.0, 0.0, 0.0]]);
    let scene = gltf.quiet();
    assert_eq!((corner_at(&scene, 1.0), scene.triangle_count()), (Some(Vec3::new(2.0, 5.0, 0.0)), 2));
}

#[test]
fn a_skinned_meshs_winding_comes_from_its_node_and_not_from_its_joints() {
    for (bound_side, is_animated) in [(1.0, false), (-1.0, false), (1.0, true), (-1.0, true)] {
        let mut gltf = Gltf::skinned(0, 1.0);
        let unbind =
            gltf.accessor("MAT4", FLOAT, &[Mat4::from_scale(Vec3::ONE.with_x(bound_side)).to_cols_array()]);
        gltf.json["skins"] = json!([{"joints": [2], "inverseBindMatrices": unbind}]);
        gltf.json["nodes"] = json!([{"mesh": 0, "skin": 0}, {"mesh": 0, "skin": 0, "scale": [-1, 1, 1]}, {}]);
        gltf.json["scenes"][0]["nodes"] = json!([0, 1, 2]);
        if is_animated {
            gltf.animate("/nodes/2/translation", 1.0, &[[0.0; 3]; 2]);
        }
        let scene = gltf.quiet();
        let still = scene.at(Seconds(0.5));
        for (part, side) in still.objects[0].model.parts.iter().zip([1.0, -1.0]) {
            let corner = part.transform.transform_point3(part.shape().vertices[1].position);
            assert_eq!((corner, part.transform.matrix3.determinant()), (Vec3::X * bound_side, side));
        }
    }
}

#[test]
fn a_loop_lasts_until_the_last_key_of_any_channel() {
    for (pointer, warnings) in
        [("/materials/0/alphaCutoff", 1), ("/nodes/1/translation", 0), ("/nodes/0/weights/3", 1)]
    {
        let mut gltf = Gltf::square();
        gltf.json["nodes"] = json!([{"mesh": 0}, {"name": "in no scene"}]);
        gltf.animate("/nodes/0/translation", 1.0, &[[0.0; 3], [4.0, 0.0, 0.0]]);
        gltf.animate(pointer, 3.0, &[[0.0; 3]; 2]);
        let loaded = gltf.load();
        let places = [1.25, 3.25].map(|time| corner_at(&loaded.scene, time).unwrap().x);
        assert_eq!((places, loaded.warnings.len()), ([4.0, 1.0], warnings), "{pointer}");
    }
}

#[test]
fn a_pointer_to_one_weight_leaves_the_others_alone() {
    let mut gltf = Gltf::square();
    let [right, up] =
        [[1_f32, 0., 0.], [0., 1., 0.]].map(|by| json!({"POSITION": gltf.accessor("VEC3", FLOAT, &[by; 4])}));
    gltf.primitive()["targets"] = json!([right, up]);
    gltf.animate("/nodes/0/weights/1", 2.0, &[[0.0], [6.0]]);
    assert_eq!(corner_at(&gltf.quiet(), 1.0), Some(Vec3::new(0.0, 3.0, 0.0)));
    gltf.json["meshes"][0]["weights"] = json!([0.5, 9]);
    assert_eq!(corner_at(&gltf.quiet(), 1.0), Some(Vec3::new(0.5, 3.0, 0.0)));
}

#[test]
fn the_meshes_of_a_skin_share_one_palette() {
    let mut gltf = Gltf::skinned(1, 1.0);
    gltf.json["meshes"] = json!([gltf.json["meshes"][0], gltf.json["meshes"][0]]);
    gltf.json["skins"] = json!([{"joints": [2, 3]}]);
    gltf.json["nodes"] = json!([{"mesh": 0, "skin": 0}, {"mesh": 1, "skin": 0}, {}, {}]);
    gltf.json["scenes"][0]["nodes"] = json!([0, 1, 2, 3]);
    gltf.animate("/nodes/3/translation", 1.0, &[[0.0; 3], [1.0; 3]]);
    let scene = gltf.quiet();
    for scene in [&scene, &*scene.at(Seconds(0.5))] {
        let [a, b] = [0, 1].map(|part| scene.objects[0].model.parts[part].posture.clone().unwrap());
        assert!(!Arc::ptr_eq(&a, &b) && Arc::ptr_eq(&a.joints, &b.joints));
    }
}
