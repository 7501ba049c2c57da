//! EXT_lights_ies and EXT_lights_area.

use std::f32::consts::PI;
use std::sync::Arc;

use glam::{EulerRot, Quat, Vec2, Vec3};
use serde_json::{Value, json};

use super::Gltf;
use crate::import::tests::set::with;
use crate::import::tests::{DOWNLIGHT, Folder};
use crate::import::{embed_again, save_scene};
use crate::scene::{AreaShape, Light, Scene, Seconds};

/// The square, and 10 in front of it a node for each of `uses`.
fn lit(mut gltf: Gltf, extension: &str, lights: Value, uses: &[Value]) -> Gltf {
    gltf.json["extensionsRequired"] = json!([extension]);
    gltf.json["extensions"] = json!({extension: {"lights": lights}});
    gltf.json["scenes"][0]["nodes"] = Value::from_iter(0..=uses.len());
    let nodes =
        uses.iter().map(|used| json!({"translation": [0.5, 0.5, 10], "extensions": {extension: used}}));
    gltf.json["nodes"].as_array_mut().unwrap().extend(nodes);
    gltf
}

fn width_axis(light: &Light) -> Vec3 {
    Light { direction: light.direction.normalize(), ..light.clone() }.across()
}

#[test]
fn profiles_come_from_files_views_and_data_uris_and_are_metered_alike() {
    let (folder, mut gltf) = (Folder::new(), Gltf::square());
    folder.write("a lamp.ies", DOWNLIGHT);
    let view = gltf.view(DOWNLIGHT.replace("50", "100").as_bytes());
    let data = format!("data:application/x-ies-lm-63,{}", DOWNLIGHT.replace('\n', "%0A"));
    let all = json!([{"uri": "a%20lamp.ies"}, {"bufferView": view, "name": "inner"}, {"uri": data}, {"uri": "none.ies"}]);
    let uses = [
        json!({"light": 0, "multiplier": 3, "color": [1, 0.5, 2]}),
        json!({"light": 1}),
        json!({"light": 1}),
        json!({"light": 2}),
        json!({"light": 3}),
    ];
    let loaded = folder.load("a.glb", lit(gltf, "EXT_lights_ies", all, &uses).glb());
    loaded.warns_only("none.ies: no such file");
    let lights = &loaded.scene.lights;
    // Together they show the square in its own colour, from 10 away.
    let shares = Vec::from_iter(lights.iter().map(|it| (it.intensity * 4.0 / 50.0).round()));
    assert_eq!((shares, lights[0].color), (vec![3.0, 2.0, 2.0, 1.0], Vec3::new(1.0, 0.5, 1.0)));
    assert!(Arc::ptr_eq(lights[1].used_profile().unwrap(), lights[2].used_profile().unwrap()));
    assert_eq!(
        (lights[1].direction, width_axis(&lights[1]), lights[1].name.as_deref()),
        (Vec3::NEG_Z, Vec3::X, Some("inner"))
    );

    let peaks = |scene: &Scene| {
        Vec::from_iter(scene.lights.iter().map(|it| it.used_profile().unwrap().peak_candela()))
    };
    let changed = with(folder.path("a.glb"), &["lights.0.radius=0.1"]).unwrap();
    save_scene(&changed.scene, &changed, &folder.path("a.toml")).unwrap();
    let mut recovered = Scene::load(folder.path("a.toml")).unwrap().scene;
    embed_again(&mut recovered, &folder.path(""));
    assert!(recovered.lights.iter().map(|it| &it.profile).eq(lights.iter().map(|it| &it.profile)));
    for scene in [changed.scene, Scene::load(folder.path("a.toml")).unwrap().scene] {
        assert_eq!(
            (peaks(&scene), scene.lights[1].intensity),
            (vec![50.0, 100.0, 100.0, 50.0], lights[1].intensity)
        );
    }
}

#[test]
fn an_area_light_has_its_nodes_axes_and_largest_scale_and_its_luminance() {
    let all = json!([{"type": "rect", "size": 0.5, "rect": {"aspect": 3}, "intensity": 200}, {"type": "disk"}, {"type": "tube"}]);
    let mut gltf = lit(Gltf::square(), "EXT_lights_area", all, &[0, 1, 2].map(|it| json!({"light": it})));
    let rotation = Quat::from_euler(EulerRot::XYZ, 0.2, 0.3, 2.0);
    gltf.json["nodes"][1]["rotation"] = json!(rotation.to_array());
    gltf.json["nodes"][1]["scale"] = json!([1, 2, 0.5]);
    let folder = Folder::new();
    let loaded = folder.load("a.glb", gltf.glb());
    loaded.warns_only("EXT_lights_area light 2 is left out: it has no known type");
    let [panel, disc] = &loaded.scene.lights[..] else { panic!() };
    assert!(
        panel.size.abs_diff_eq(Vec2::new(3.0, 1.0), 1e-5)
            && (disc.shape, disc.size) == (AreaShape::Disc, Vec2::ONE)
    );
    assert!(
        panel.direction.abs_diff_eq(rotation * Vec3::NEG_Z, 1e-5)
            && width_axis(panel).abs_diff_eq(rotation * Vec3::X, 1e-5)
    );
    assert!((panel.intensity / disc.intensity - 600.0 / (250.0 * PI)).abs() < 1e-4);
    let on_square = panel.intensity * -panel.direction.z + disc.intensity;
    assert!((on_square / 100.0 - 1.0).abs() < 0.03, "{on_square}");

    let placed = folder
        .load("a.toml", "objects = [{ mesh = 'a.glb', lights = true, scale = 2, rotation = [90, 0, 0] }]");
    let brought = &placed.scene.at(Seconds(0.0)).lights[0];
    assert!(width_axis(brought).abs_diff_eq(Quat::from_rotation_x(PI / 2.0) * rotation * Vec3::X, 1e-5));
    assert_eq!((brought.size, brought.intensity), (2.0 * panel.size, 4.0 * panel.intensity));
}
