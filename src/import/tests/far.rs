//! Models at survey and Earth-centred coordinates keep their detail, in every format.

use glam::{DVec3, Vec3};
use serde_json::json;

use super::Folder;
use super::gltf::Gltf;
use crate::import::{LoadOptions, load};
use crate::scene::{Scene, UpAxis};

const PLACES: [DVec3; 2] = [
    DVec3::new(500_000.123, 4_649_776.224, 212.4),
    DVec3::new(-2_694_045.001, -4_293_642.002, 3_857_878.003),
];
/// Floats cannot tell its corners apart out there.
const SIDE: f64 = 0.01;

/// A square with its least corner at `place`, in each format that can hold it.
fn squares(place: DVec3) -> [(&'static str, Vec<u8>); 5] {
    let corners =
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(x, y)| place + DVec3::new(x.into(), y.into(), 0.0) * SIDE);
    let lines =
        |start: &str| corners.map(|it| format!("{start}{:.3} {:.3} {:.3}\n", it.x, it.y, it.z)).concat();
    let ply = |format: &str| {
        let properties = ["x", "y", "z"].map(|name| format!("property double {name}\n")).concat();
        let faces = "element face 1\nproperty list uchar uchar vertex_indices";
        format!("ply\nformat {format} 1.0\nelement vertex 4\n{properties}{faces}\nend_header\n")
    };
    let doubles = corners.iter().flat_map(DVec3::to_array).flat_map(f64::to_le_bytes);
    let mut gltf = Gltf::square();
    gltf.json["nodes"][0] = json!({"mesh": 0, "translation": place.to_array(), "scale": [SIDE, SIDE, SIDE]});
    [
        ("a.obj", (lines("v ") + "f 1 2 3 4").into()),
        ("a.ply", (ply("ascii") + &lines("") + "4 0 1 2 3").into()),
        ("b.ply", ply("binary_little_endian").bytes().chain(doubles).chain([4, 0, 1, 2, 3]).collect()),
        (
            "a.stl",
            format!("solid\nfacet\nouter loop\n{}endloop\nendfacet\nendsolid", lines("vertex ")).into(),
        ),
        ("a.glb", gltf.glb()),
    ]
}

#[track_caller]
fn assert_spans(scene: &Scene, expected: [DVec3; 2], name: &str) {
    let found = scene.true_bounds().unwrap();
    assert!([0, 1].iter().all(|&end| found[end].abs_diff_eq(expected[end], 1e-6)), "{name}: {found:?}");
}

#[test]
fn a_centimetre_keeps_its_size_and_its_true_place() {
    let folder = Folder::new();
    for place in PLACES {
        for (name, bytes) in squares(place) {
            let loaded = load(&folder.write(name, bytes), &LoadOptions::default()).unwrap();
            assert!((loaded.area() / (SIDE * SIDE) - 1.0).abs() < 1e-5, "{name}: {}", loaded.area());
            assert_spans(&loaded.scene, [place, place + DVec3::new(SIDE, SIDE, 0.0)], name);
            let drawn = loaded.scene.bounds().unwrap();
            assert!(drawn.max.abs().cmplt(Vec3::ONE).all(), "{name} is drawn at {drawn:?}");
        }
    }
}

#[test]
fn the_offset_turns_with_a_z_up_model_and_a_scene_file_can_take_it_away() {
    let (folder, DVec3 { x, y, z }) = (Folder::new(), PLACES[0]);
    for (name, bytes) in squares(PLACES[0]) {
        let options = LoadOptions { up: UpAxis::Z, ..LoadOptions::default() };
        let upright = load(&folder.write(name, bytes), &options).unwrap().scene;
        assert_spans(&upright, [DVec3::new(x, z, -y - SIDE), DVec3::new(x + SIDE, z, -y)], name);
        let moved =
            folder.load("a.toml", format!("[[objects]]\nmesh = '{name}'\nposition = [-{x}, -{y}, -{z}]"));
        assert_spans(&moved.scene, [DVec3::ZERO, DVec3::new(SIDE, SIDE, 0.0)], name);
    }
}
