//! What glTF files hold beyond lit triangles near the origin.

use std::path::Path;

use glowworm::{Camera, DVec3, Light, Picture, Scene, Vec3};
use serde_json::{Value, json};

use crate::evidence::assert_varied;
use crate::gltf_writer::{Gltf, square};
use crate::support::{
    Errors, Validated, assert_near, command, fails, load_text, pixel, plain, succeeds, with,
};

fn square_with(material: Value, path: &Path) -> Scene {
    let mut file = Gltf::default();
    let attributes = json!({"POSITION": file.vectors(square(Vec3::ZERO, 1.0))});
    let mesh = json!({"primitives": [{"attributes": attributes, "material": 0}]});
    let path = file.save(json!({"nodes": [{"mesh": 0}], "meshes": [mesh], "materials": [material]}), path);
    Scene::load(path).unwrap().scene
}

#[test]
fn specular_glossiness_is_the_same_metal_or_paint_under_every_kind_of_light() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    let (gold, red) = ([1.0, 0.75, 0.3], [0.7, 0.1, 0.1]);
    for (diffuse, specular, [r, g, b], metallic) in [([0.0; 3], gold, gold, 1), (red, [0.04; 3], red, 0)] {
        let diffuse = [&diffuse[..], &[1.0]].concat();
        let glossy = json!({"diffuseFactor": diffuse, "specularFactor": specular, "glossinessFactor": 0.4});
        let rough =
            json!({"baseColorFactor": [r, g, b, 1], "metallicFactor": metallic, "roughnessFactor": 0.6});
        let materials = [
            json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": glossy}}),
            json!({"pbrMetallicRoughness": rough}),
        ];
        let [glossy, rough] = materials.map(|material| {
            let mut scene = square_with(material, &folder.path().join("a.gltf"));
            (scene.ambient.intensity, scene.render.exposure) = (0.4, 0.4);
            renderer.render(&scene, &plain(24, 24))
        });
        assert!(
            pixel(&rough, 12, 12)[0] > 100 && Errors::between(glossy.pixels(), rough.pixels()).max() <= 1
        );
    }
}

#[test]
fn points_and_lines_show_their_own_colours_in_the_dark_and_cast_no_shadow() {
    let (folder, mut file) = (tempfile::tempdir().unwrap(), Gltf::default());
    let mut primitive = |mode: u32, points: &[[f32; 3]], color: [f32; 3]| {
        let (points, colors) =
            (file.floats(points.iter().copied()), file.floats(points.iter().map(|_| color)));
        json!({"mode": mode, "attributes": {"POSITION": points, "COLOR_0": colors}, "material": 0})
    };
    // A pixel is 1 wide, and the middle of the picture is the middle of one.
    let primitives = [
        primitive(0, &[[-4., 3., 1.], [2., 3., 1.]], [1., 0., 0.]),
        primitive(1, &[[-5., -2., 1.], [5., -2., 1.]], [0., 1., 0.]),
    ];
    let document = json!({"nodes": [{"mesh": 0}], "meshes": [{"primitives": primitives}], "materials": [{}]});
    file.save(document, &folder.path().join("a.gltf"));
    let text = "camera = { position = [0, 0, 9], height = 15 }
        render = { shadows = true, color_space = 'display' }
        lights = [{ type = 'directional', direction = [0, -1, -1] }]
        objects = [{ mesh = 'a.gltf' }, { mesh = 'plane', rotation = [90, 0, 0], scale = 30 }]";
    let picture = Validated::new().render(&load_text(folder.path(), text), &plain(15, 15));
    assert_eq!(
        [(3, 4), (9, 4), (4, 9), (10, 9)].map(|(x, y)| pixel(&picture, x, y)),
        [[255, 0, 0], [255, 0, 0], [0, 255, 0], [0, 255, 0]]
    );
    for (x, y) in [(6, 4), (3, 5), (7, 10), (7, 8)] {
        assert_near(pixel(&picture, x, y), [255.0 * 0.8 * 0.5_f64.sqrt(); 3]);
    }
}

/// A square of 2 cm, 1 cm above one of 8 cm. A node and its child share the way to `place`.
fn survey(folder: &Path, place: DVec3) -> Scene {
    let mut file = Gltf::default();
    let points = file.vectors([square(Vec3::ZERO, 0.04), square(Vec3::Z * 0.01, 0.01)].concat());
    let nodes = json!([
        {"translation": (place * 0.7).to_array(), "children": [1]},
        {"translation": (place - place * 0.7).to_array(), "mesh": 0},
    ]);
    file.save(
        json!({"nodes": nodes, "meshes": [{"primitives": [{"attributes": {"POSITION": points}}]}]}),
        &folder.join("a.gltf"),
    );
    let [eye, target, lamp] =
        [[0.02, -0.05, 0.12], [0.0; 3], [0.03, 0.02, 0.05]].map(|it| (place + DVec3::from(it)).to_array());
    let text = format!(
        "camera = {{ position = {eye:?}, target = {target:?} }}
        render.shadows = true
        lights = [{{ position = {lamp:?}, intensity = 0.003 }}]
        objects = [{{ mesh = 'a.gltf' }}]"
    );
    load_text(folder, &text)
}

#[test]
fn centimetres_at_the_earths_radius_look_as_they_do_at_the_origin_and_info_tells_where() {
    let (folder, mut renderer) = (tempfile::tempdir().unwrap(), Validated::new());
    let far = DVec3::new(4_075_539.123, 931_735.456, -4_801_629.789);
    let [near, far_picture] =
        [DVec3::ZERO, far].map(|it| renderer.render(&survey(folder.path(), it), &plain(120, 90)));
    assert_varied(near.pixels());
    let errors = Errors::between(near.pixels(), far_picture.pixels());
    assert!(errors.percentile(99.8) <= 1, "{errors}");
    for scene in ["a.gltf", "scene.toml"] {
        let info: Value =
            serde_json::from_str(&succeeds(folder.path(), &format!("info {scene} --json"))).unwrap();
        let max = DVec3::from(serde_json::from_value::<[f64; 3]>(info["bounds"]["max"].clone()).unwrap());
        assert!(max.abs_diff_eq(far + DVec3::new(0.04, 0.04, 0.01), 1e-6), "{scene}: {max}");
    }
}

#[test]
fn a_camera_is_chosen_by_name_or_number_and_a_hidden_part_is_not_framed() {
    let (folder, mut file) = (tempfile::tempdir().unwrap(), Gltf::default());
    let mesh = json!({"primitives": [{"attributes": {"POSITION": file.vectors(square(Vec3::ZERO, 1.0))}}]});
    let flat = |half: f32| json!({"type": "orthographic", "orthographic": {"xmag": half, "ymag": half, "znear": 0, "zfar": 9}});
    let nodes = json!([
        {"mesh": 0},
        {"mesh": 0, "translation": [500, 0, 0], "scale": [0, 0, 0]},
        {"name": "close", "camera": 0, "translation": [0, 0, 3]},
        {"name": "wide", "camera": 1, "translation": [0, 0, 3]},
    ]);
    file.save(
        json!({"nodes": nodes, "meshes": [mesh], "cameras": [flat(2.0), flat(4.0)]}),
        &folder.path().join("a.gltf"),
    );
    let covered = |flag: &str| {
        succeeds(folder.path(), &format!("render a.gltf --size 32x32 --transparent -o a.png {flag}"));
        image::open(folder.path().join("a.png"))
            .unwrap()
            .into_rgba8()
            .pixels()
            .filter(|it| it[3] == 255)
            .count()
    };
    assert_eq!(["", "--camera wide", "--camera 1", "--camera close"].map(covered), [256, 64, 64, 256]);
    fails(&mut command(folder.path(), "info a.gltf --camera top"), 2, "cameras are \"close\", \"wide\"");
    let bounds = Scene::load(folder.path().join("a.gltf")).unwrap().scene.bounds().unwrap();
    assert_eq!(bounds.max, Vec3::new(1.0, 1.0, 0.0));
}

#[test]
fn an_orthographic_shadow_falls_where_the_geometry_says_from_any_distance() {
    let folder = tempfile::tempdir().unwrap();
    let text = "render = { shadows = true, color_space = 'display' }
        objects = [{ mesh = 'plane', scale = 40 }, { mesh = 'plane', position = [0, 1, 0], scale = 2 }]";
    let mut scene = load_text(folder.path(), text);
    // It makes the square twice as large on the floor, from 1 to 5 along X.
    scene.lights.push(with(Light::point(Vec3::new(-3.0, 2.0, 0.0)), |it| it.intensity = 100.0));
    let is_dark = |picture: &Picture| Vec::from_iter(picture.pixels().iter().map(|it| it[0] == 0));
    let expected =
        Vec::from_iter((0..48 * 48).map(|at| (28..44).contains(&(at % 48)) && (16..32).contains(&(at / 48))));
    for (way, mut renderer) in Validated::each_way() {
        for distance in [3.0, 50_000.0] {
            let camera = Camera::new(Vec3::Y * distance, Vec3::ZERO);
            scene.camera = Some(with(camera, |it| (it.height, it.up) = (Some(12.0), Vec3::NEG_Z)));
            assert!(
                is_dark(&renderer.render(&scene, &plain(48, 48))) == expected,
                "by {way:?} from {distance}"
            );
        }
    }
}
