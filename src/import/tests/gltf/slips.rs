//! A slip in one field is a warning, as long as the shapes are right without it.

use glam::Vec3;
use serde_json::{Value, json};

use super::{FLOAT, Gltf};
use crate::import::tests::{Folder, png};
use crate::scene::{AlphaMode, BackFaces, Scene};

/// The square, with something of every kind. Its light is dark, which spares metering it.
fn furnished() -> Gltf {
    let mut gltf = Gltf::square();
    let [normals, times] =
        [gltf.accessor("VEC3", FLOAT, &[[0_f32, 0., 1.]; 4]), gltf.accessor("SCALAR", FLOAT, &[0_f32, 1.])];
    let (picture, transform) = (
        gltf.view(&png(&[[9; 4]])),
        json!({"offset": [0, 0], "rotation": 0, "scale": [1, 1], "texCoord": 0}),
    );
    let map = json!({"index": 0, "texCoord": 0, "scale": 1, "strength": 1, "extensions": {"KHR_texture_transform": transform}});
    let more = json!({
        "scene": 0,
        "scenes": [{"name": "s", "nodes": [0, 1], "extensions": {}}],
        "nodes": [
            {"mesh": 0, "name": "n", "weights": [0], "translation": [0, 0, 0], "rotation": [0, 0, 0, 1]},
            {"children": [2], "scale": [1, 1, 1], "skin": 0, "extensions": {"KHR_node_visibility": {"visible": true}}},
            {"camera": 0, "matrix": glam::Mat4::from_translation(Vec3::Z).to_cols_array(), "extensions": {"KHR_lights_punctual": {"light": 0}}},
        ],
        "materials": [{
            "name": "m", "emissiveFactor": [0, 0, 0], "alphaMode": "MASK", "alphaCutoff": 0.5, "doubleSided": false,
            "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 1], "metallicFactor": 0, "roughnessFactor": 1, "baseColorTexture": map},
            "normalTexture": map, "occlusionTexture": map,
            "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 1}, "KHR_materials_sheen": {"sheenColorTexture": {"index": 0}}},
        }, {"extensions": {"KHR_materials_unlit": {}}}],
        "textures": [{"source": 0, "sampler": 0, "name": "t"}],
        "images": [{"bufferView": picture, "mimeType": "image/png", "name": "i"}],
        "samplers": [{"magFilter": 9728, "minFilter": 9728, "wrapS": 10497, "wrapT": 10497}],
        "skins": [{"joints": [1], "skeleton": 1, "inverseBindMatrices": 0}],
        "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1, "zfar": 9, "aspectRatio": 1}}],
        "extensions": {"KHR_lights_punctual": {"lights": [
            {"type": "spot", "color": [1, 1, 1], "intensity": 0, "range": 9, "spot": {"innerConeAngle": 0, "outerConeAngle": 1}},
        ]}},
        "animations": [{
            "channels": [{"sampler": 0, "target": {"node": 1, "path": "scale"}}],
            "samplers": [{"input": times, "output": normals, "interpolation": "STEP"}],
        }],
    });
    gltf.json.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    gltf.primitive()["attributes"]["NORMAL"] = normals.into();
    gltf.primitive()["material"] = json!(0);
    gltf.primitive()["targets"] = json!([{"NORMAL": normals}]);
    gltf
}

fn pointers_within(value: &Value, at: &str, all: &mut Vec<String>) {
    let members: Vec<(String, &Value)> = match value {
        Value::Object(members) => members.iter().map(|(key, it)| (key.clone(), it)).collect(),
        Value::Array(entries) => {
            entries.iter().take(3).enumerate().map(|(key, it)| (key.to_string(), it)).collect()
        }
        _ => Vec::new(),
    };
    for (key, member) in members {
        all.push(format!("{at}/{key}"));
        pointers_within(member, &format!("{at}/{key}"), all);
    }
}

#[test]
fn nothing_in_any_one_field_but_those_of_the_shapes_has_a_file_refused() {
    let (folder, mut pointers) = (Folder::new(), Vec::new());
    assert_eq!(furnished().load().warnings, [""; 0]);
    pointers_within(&furnished().json, "", &mut pointers);
    let is_vital = |pointer: &str| {
        ["/asset", "/accessors", "/bufferViews"].iter().any(|it| pointer.starts_with(it))
            || ["/meshes", "/meshes/0", "/mesh", "/mode", "/POSITION"].iter().any(|it| pointer.ends_with(it))
    };
    for pointer in pointers.iter().filter(|it| !is_vital(it)) {
        for wrong in [
            json!(null),
            json!(-1),
            json!(99),
            json!(0.5),
            json!("x"),
            json!(true),
            json!([]),
            json!([{}]),
            json!({}),
        ] {
            let mut gltf = furnished();
            *gltf.json.pointer_mut(pointer).unwrap() = wrong.clone();
            if let Err(error) = Scene::load(folder.write("a.glb", gltf.glb())) {
                panic!("{pointer} = {wrong}: {error}");
            }
        }
    }
}

#[test]
fn a_slip_is_read_as_it_was_meant_and_named() {
    let with = |pointer: &str, value: Value, warning: &str| {
        let mut gltf = furnished();
        *gltf.json.pointer_mut(pointer).unwrap() = value;
        let loaded = gltf.load();
        loaded.warns_only(warning);
        loaded
    };
    let four = with(
        "/materials/0/emissiveFactor",
        json!([1, 0.5, 0, 1]),
        "materials[0].emissiveFactor is [1,0.5,0,1], and is read as [1.0,0.5,0.0]",
    );
    assert_eq!(four.materials()[0].emissive, Vec3::new(1.0, 0.5, 0.0));
    let three =
        with("/materials/0/pbrMetallicRoughness/baseColorFactor", json!([0, 1, 0]), "[0.0,1.0,0.0,1.0]");
    assert_eq!((three.materials()[0].diffuse, three.materials()[0].opacity), (Vec3::Y, 1.0));
    assert_eq!(
        with("/materials/0/alphaMode", json!("blend"), "\"BLEND\"").materials()[0].alpha_mode,
        AlphaMode::Blend
    );
    assert_eq!(
        with("/materials/0/doubleSided", json!(1), "true").materials()[0].back_faces,
        BackFaces::Flipped
    );
    assert_eq!(
        with("/meshes/0/primitives/0/material", json!(7), "is left out").materials()[0].name,
        "default"
    );
    let squares = [
        ("/accessors/0/count", json!("4"), "accessors[0].count is \"4\", and is read as 4"),
        ("/accessors/0/type", json!("vec3"), "\"VEC3\""),
        ("/meshes/0/primitives/0/targets/0/NORMAL", json!(-1), "is left out"),
        (
            "/meshes/0/primitives/0/attributes/NORMAL",
            json!(2),
            "its NORMAL has 2 elements for 4 vertices, and is left out",
        ),
        ("/animations/0/channels/0/target/path", json!("Scale"), "\"scale\""),
        ("/animations/0/channels/0/target/path", json!("size"), "the path \"size\" is unknown"),
        ("/scenes/0/nodes", json!([0, 0]), "nodes[0] is in its scene twice, and is drawn once"),
        (
            "/nodes/1/children",
            json!([2, 1]),
            "nodes[1] has two parents or is its own ancestor, and is drawn once",
        ),
        ("/extensions/KHR_lights_punctual/lights/0", json!({}), "has no known type, and is left out"),
    ];
    for (pointer, value, warning) in squares {
        assert_eq!(with(pointer, value, warning).area(), 1.0, "{pointer}");
    }
}

#[test]
fn a_child_that_is_also_listed_as_a_root_hangs_from_its_parent() {
    for roots in [[0, 1], [1, 0]] {
        let mut gltf = Gltf::square();
        gltf.json["nodes"] = json!([{"mesh": 0}, {"children": [0], "translation": [0, 5, 0]}]);
        gltf.json["scenes"][0]["nodes"] = json!(roots);
        let loaded = gltf.load();
        assert_eq!((loaded.area(), loaded.scene.bounds().unwrap().min.y), (1.0, 5.0));
    }
}

#[test]
fn an_accessor_that_nothing_uses_may_be_anything() {
    let mut gltf = Gltf::square();
    gltf.json["accessors"].as_array_mut().unwrap().push(json!({"count": -1}));
    assert_eq!(gltf.load().area(), 1.0);
}

#[test]
fn a_bare_nan_spoils_only_its_own_field() {
    let (mut gltf, folder) = (Gltf::square(), Folder::new());
    gltf.json["materials"] = json!([{"name": "a \"NaN\\", "alphaCutoff": 0.125}]);
    gltf.json["accessors"][0]["min"] = json!([0.375, 0, 0]);
    gltf.primitive()["material"] = json!(0);
    folder.write("a.bin", &gltf.bin);
    let loaded =
        folder.load("a.gltf", gltf.text("a.bin").replace("0.125", "NaN").replace("0.375", "-Infinity"));
    loaded.warns_only("materials[0].alphaCutoff is \"NaN\", which is not a number, and is left out");
    assert_eq!(loaded.materials()[0].name, "a \"NaN\\");
}
