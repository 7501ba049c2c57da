//! Files from the formats' own encoders, held against the shapes that `scripts/make-compressed-samples` gave them.

use std::fs;

use glam::{Quat, Vec2, Vec3, Vec3Swizzles, Vec4};
use serde_json::{Value, json};

use super::Gltf;
use crate::import::Loaded;
use crate::import::tests::{Folder, sample};
use crate::scene::{Mesh, Scene, Topology};

/// A grid over the unit square with `side` vertices each way, at `height`.
fn assert_grid(mesh: &Mesh, side: usize, height: fn(f32, f32) -> f32) {
    assert_eq!(mesh.vertices.len(), side * side);
    for vertex in &mesh.vertices {
        let cells = side as f32 - 1.0;
        let Vec2 { x, y } = (vertex.position.xy() * cells).round() / cells;
        let color = Vec4::from(vertex.color.map(f32::from)) / 65535.0;
        assert!(vertex.position.abs_diff_eq(Vec3::new(x, y, height(x, y)), 1e-3), "{vertex:?}");
        assert!(vertex.uv[0].abs_diff_eq(Vec2::new(x, 1.0 - y), 1e-3), "{vertex:?}");
        assert!(color.abs_diff_eq(Vec4::new(x, y, 1.0 - x, 1.0 - y / 2.0), 0.012), "{vertex:?}");
        let normal = (Vec2::from_angle(6.0 * y) * (3.0 * x).sin()).extend((3.0 * x).cos());
        assert!(vertex.normal.abs_diff_eq(normal, 0.02), "{vertex:?}");
    }
    if mesh.topology == Topology::Triangles {
        // Seen from above, each triangle is half a cell, and anticlockwise.
        let cells = (side - 1) * (side - 1);
        let is_half_cell = |[a, b, c]: [Vec3; 3]| ((b - a).cross(c - a).z * cells as f32 - 1.0).abs() < 0.01;
        assert!(mesh.triangles.len() == 2 * cells && mesh.corners().all(is_half_cell));
    }
}

fn load(name: &str) -> Loaded {
    let loaded = Scene::load(sample(&format!("sample-{name}.gltf"))).unwrap();
    assert_eq!(loaded.warnings, [""; 0]);
    loaded
}

/// The message for a sample whose JSON or data is changed.
fn error(name: &str, change: impl FnOnce(&mut Value, &mut Vec<u8>)) -> String {
    let [text, mut bin] = ["gltf", "bin"].map(|it| fs::read(sample(&format!("sample-{name}.{it}"))).unwrap());
    let (folder, mut json) = (Folder::new(), serde_json::from_slice(&text).unwrap());
    change(&mut json, &mut bin);
    folder.write(&format!("sample-{name}.bin"), bin);
    folder.error("a.gltf", json.to_string())
}

#[test]
fn meshopt_in_both_versions_with_every_mode_and_filter() {
    let loaded = load("meshopt");
    for (part, side) in [18, 5, 4].into_iter().enumerate() {
        assert_grid(loaded.mesh(part), side, |x, y| x * y);
    }
    let turned = &loaded.scene.objects[0].model.parts[2..];
    assert_eq!(turned.len(), 4);
    for (largest, part) in turned.iter().enumerate() {
        let mut turn = [0.8, 0.4, -0.4, 0.2];
        turn.rotate_right(largest);
        assert!(Quat::from_affine3a(&part.transform).dot(Quat::from_array(turn)).abs() > 0.99999);
    }
}

#[test]
fn draco_meshes_skins_morph_targets_and_clouds() {
    let loaded = load("draco");
    assert_grid(loaded.mesh(0), 5, |x, y| x * y);
    assert_grid(loaded.mesh(1), 5, |x, y| x * y + 2.0 * x);
    assert_grid(loaded.mesh(2), 5, |x, y| x * y + 3.0 * y);
    assert_grid(loaded.mesh(3), 5, |x, y| x * y);
    assert_eq!(loaded.mesh(3).topology, Topology::Points);
}

#[test]
fn damaged_data_is_named_by_its_view() {
    let message = error("draco", |_, bin| bin[0] = 0);
    assert!(message.contains("its Draco data in bufferViews[0] is damaged"), "{message}");
    let message = error("meshopt", |_, bin| bin[0] = 0);
    assert!(message.contains("bufferViews[0]: its meshopt data is damaged: its first byte"), "{message}");
}

#[test]
fn limits_hold_for_what_the_data_expands_to() {
    let message = error("meshopt", |json, _| {
        json["bufferViews"][0]["extensions"]["KHR_meshopt_compression"]["count"] = json!(1 << 30);
    });
    assert!(message.contains("has 12884901888 bytes once expanded"), "{message}");
    let with_corners = |count: u64| error("draco", |json, _| json["accessors"][4]["count"] = count.into());
    assert!(with_corners(300_000_003).contains("has 100000001 triangles"), "{}", with_corners(300_000_003));
    assert!(with_corners(3).contains("holds more than its accessors say"), "{}", with_corners(3));
}

#[test]
fn a_basis_texture_is_used_where_it_is_required_or_alone() {
    let chosen = |texture: Value, required: Value| {
        let mut gltf = Gltf::square();
        let pictures =
            ["sample-etc1s.ktx2", "sample.png"].map(|name| gltf.view(&fs::read(sample(name)).unwrap()));
        gltf.json["images"] = pictures.iter().map(|view| json!({"bufferView": view})).collect();
        (gltf.json["textures"], gltf.json["extensionsRequired"]) = (json!([texture]), required);
        gltf.json["materials"] = json!([{"emissiveTexture": {"index": 0}}]);
        gltf.primitive()["material"] = json!(0);
        gltf.load().materials()[0].emissive_texture.as_ref().unwrap().texture.name.clone()
    };
    let basis = json!({"KHR_texture_basisu": {"source": 0}});
    assert_eq!(chosen(json!({"extensions": basis}), json!([])), "image 0");
    assert_eq!(chosen(json!({"extensions": basis, "source": 1}), json!([])), "image 1");
    assert_eq!(chosen(json!({"extensions": basis, "source": 1}), json!(["KHR_texture_basisu"])), "image 0");
}
