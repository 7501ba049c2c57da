//! Figures and verdicts, from the library and from `bench`.

use glowworm::{Camera, Light, Model, Object, Scene, Vec3, View};
use serde_json::{Value, json};

use crate::support::{Folder, plain, with_renderer};

#[test]
fn a_program_gets_timings_counts_and_a_verdict() {
    let mut scene = Scene::default();
    scene.camera = Some(Camera::new(Vec3::Y, Vec3::ZERO));
    scene.objects.push(Object::new(Model::plane()));
    scene.objects[0].scale = Vec3::splat(9.0);
    // Twelve reach the whole floor, and eight are far out of view.
    for index in 0..20 {
        scene.lights.push(Light::point(Vec3::new(if index < 12 { 0.0 } else { 900.0 }, 1.0, 0.0)));
        scene.lights[index].range = Some(50.0);
    }
    let mut options = plain(40, 30);
    with_renderer(|renderer| {
        let counts = renderer.count_lights(&scene, &options).unwrap();
        assert_eq!(
            (counts.covered_pixels, counts.lights_in_view, counts.evaluated_per_pixel),
            (1200, 12, 12.0)
        );
        let timings = renderer.measure(&scene, &options).unwrap();
        let lit = timings.passes.iter().find(|pass| pass.name == "lit geometry").unwrap();
        assert!(!lit.duration.is_zero() && lit.duration < timings.total && timings.stages.len() > 1);

        let exact = renderer.verify(&scene, &options).unwrap();
        assert!(exact.passed() && exact.pixels_checked() == 1200 && exact.to_string().contains("20 lights"));
        let mut coarse = Scene::built_in("field-open-16k").unwrap();
        coarse.render.light_error = 20.0;
        let grouped = renderer.verify(&coarse, &options).unwrap();
        assert!(grouped.max_error() > 2 && grouped.mean_error() > 0.0, "{grouped}");
        assert!(grouped.difference().pixels().iter().any(|pixel| pixel[0] > 64));
        options.view = View::Heat;
        assert!(renderer.verify(&scene, &options).is_err());
    });
}

#[test]
fn a_page_names_what_made_it_as_text_and_explains_each_column() {
    let folder = Folder::new();
    let command = "bench cube --size 32x32 --frames 2 --move-camera --json --html a&b.html";
    let report: Value = serde_json::from_slice(&folder.succeeds(command).stdout).unwrap();
    assert_eq!(
        [&report["version"], &report["moving_camera"]],
        [&json!(env!("CARGO_PKG_VERSION")), &json!(true)]
    );
    let page = folder.text("a&b.html");
    let typed = format!("glowworm {}", command.replace("a&b.html", "'a&amp;b.html'"));
    for part in [&typed, env!("CARGO_PKG_VERSION"), report["device"].as_str().unwrap(), "moving camera"] {
        assert!(page.contains(part), "{part}");
    }
    assert_eq!(page.matches("<th title=").count(), page.matches("<dt>").count());
}

#[test]
fn the_suite_verifies_each_scene_and_writes_one_page_and_one_json_file() {
    let folder = Folder::new();
    assert!(folder.fails("bench --suite cubes", 2).contains("cannot be used with"));
    assert!(folder.fails("bench --suite --html a.json", 2).contains("beside"));
    assert!(folder.fails("bench", 2).contains("<SCENE>"));

    let table = folder.succeeds("bench --suite --size 48x27 --frames 1 --warm-up 0").stdout;
    assert_eq!(folder.names(""), ["glowworm-suite.html", "glowworm-suite.json"]);
    let suite: Value = serde_json::from_str(&folder.text("glowworm-suite.json")).unwrap();
    let page = folder.text("glowworm-suite.html");
    for named in ["version", "device", "driver"].map(|key| suite[key].as_str().unwrap()) {
        assert!(!named.is_empty() && page.contains(named) && String::from_utf8_lossy(&table).contains(named));
    }
    let scenes = suite["scenes"].as_array().unwrap();
    for scene in scenes {
        assert!(scene["verify"]["pixels_checked"].as_u64().unwrap() > 100, "{scene}");
        assert!(scene["verify"]["passed"] == true && scene["frame_ms"]["median"].as_f64().unwrap() > 0.0);
    }
    let any = |key: &str, least: f64| scenes.iter().any(|scene| scene[key].as_f64().unwrap() > least);
    assert!(suite["passed"] == true && any("lights", 1e6) && any("rays_per_pixel", 0.0));
    assert_eq!(
        (page.matches("ok at").count(), page.matches("<th title=").count()),
        (scenes.len(), page.matches("<dt>").count())
    );
}
