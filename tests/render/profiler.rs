//! `glowworm bench`: its counts and its formats. How long frames take is no matter for a test.

use std::path::Path;

use glowworm::{Scene, ShadowRays, ShadowTracing};
use serde_json::{Value, json};

use crate::support::{Errors, Validated, command, fails, plain, succeeds, with};

fn bench(folder: &Path, arguments: &str) -> Value {
    serde_json::from_str(&succeeds(folder, &format!("bench --json --frames 2 --warm-up 1 {arguments}")))
        .unwrap()
}

#[test]
fn counts_are_those_of_the_equation() {
    // Of 20 lights, 12 reach the whole floor, 5 do so from below it, and 3 are far out of view.
    let lights = [(12, "[0, 1, 0]"), (5, "[0, -1, 0]"), (3, "[900, 1, 0]")]
        .map(|(count, at)| format!("[[lights]]\nposition = {at}\nrange = 50\n").repeat(count));
    let scene = format!(
        "camera = {{ position = [0, 1, 0] }}\nobjects = [{{ mesh = 'plane', scale = 9 }}]\n{}",
        lights.concat()
    );
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("s.toml"), scene).unwrap();
    for (culling, evaluated) in [("auto", 12.0), ("none", 20.0)] {
        let report = bench(folder.path(), &format!("s.toml --size 40x30 --validate --culling {culling}"));
        let counts =
            ["lights", "lights_in_view", "covered_pixels", "evaluated_per_pixel", "reaching_per_pixel"]
                .map(|key| report[key].as_f64().unwrap());
        assert_eq!(counts, [20.0, 17.0, 1200.0, evaluated, 17.0], "{culling}");
        let [min, median, p95] =
            ["min", "median", "p95"].map(|key| report["frame_ms"][key].as_f64().unwrap());
        assert!(0.0 < min && min <= median && median <= p95 && report["device"].is_string());
        let passes: Vec<_> =
            report["passes"].as_array().unwrap().iter().map(|pass| pass["name"].as_str().unwrap()).collect();
        assert!(passes.contains(&"lit geometry") && !passes.contains(&"light gizmos"));
    }
}

#[test]
fn light_culling_and_the_way_of_tracing_are_switched_one_at_a_time() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    // Of 12 lights, 3 reach the floor.
    let lights = [(3, 0), (9, 900)]
        .map(|(count, x)| format!("[[lights]]\nposition = [{x}, 4, 1]\nrange = 50\n").repeat(count));
    let scene = "camera = { position = [0, 3, 3] }\nrender = { shadows = true }\n\
                 objects = [{ mesh = 'plane', scale = 30 }, { mesh = 'cube', position = [0, 1, 0] }]\n";
    std::fs::write(folder.join("s.toml"), scene.to_owned() + &lights.concat()).unwrap();
    let cases = [
        ("", true, true),
        ("--no-light-culling", false, true),
        ("--tracing rays", true, false),
        ("--culling none", false, false),
        ("--culling none --tracing shafts", false, true),
    ];
    for (flags, culls_lights, has_shafts) in cases {
        let flags = format!("s.toml --size 40x30 --msaa 1 --shadow-rays shader --validate {flags}");
        let report = bench(folder, &flags);
        let evaluated = report["evaluated_per_pixel"].as_f64().unwrap();
        assert!(if culls_lights { evaluated <= 3.0 } else { evaluated == 12.0 }, "{flags}: {evaluated}");
        let passes = report["passes"].as_array().unwrap();
        assert_eq!(passes.iter().any(|pass| pass["name"] == "shadows: trace shafts"), has_shafts, "{flags}");
        // The pre-pass and the lit pass.
        assert_eq!(
            (&report["geometry_passes"], &report["discarded_frames"]),
            (&json!(2), &json!(0)),
            "{flags}"
        );
        if culls_lights != has_shafts {
            succeeds(folder, &format!("verify {flags}"));
        }
    }
}

#[test]
fn a_frame_that_overflows_is_counted_as_discarded_and_batches_as_geometry_passes() {
    let scene = "field-1k --set render.shadows=true --set swarms.0.range=9";
    let report = |warm_up: u32| -> Value {
        let arguments = format!("bench {scene} --size 64x36 --frames 2 --warm-up {warm_up} --json");
        let output = command(Path::new("."), &arguments).env("GLOWWORM_PRETEND", "small-budgets").output();
        serde_json::from_slice(&output.unwrap().stdout).unwrap()
    };
    // The first frame has to guess how many shafts it needs.
    let (cold, warm) = (report(0), report(2));
    assert_eq!((&cold["discarded_frames"], &warm["discarded_frames"]), (&json!(1), &json!(0)));
    assert!(warm["geometry_passes"].as_u64().unwrap() > 2, "{warm}");
}

#[test]
fn the_fields_evaluate_few_more_lights_than_reach() {
    for (scene, most) in [("field-1k", 1.5), ("field-16k", 2.0), ("field-128k", 3.0), ("field-1m", 5.0)] {
        let report = bench(Path::new("."), scene);
        let [evaluated, reaching] =
            ["evaluated_per_pixel", "reaching_per_pixel"].map(|key| report[key].as_f64().unwrap());
        // Lights behind a surface reach it, and need not be evaluated.
        assert!(
            (10.0..16.0).contains(&reaching) && (0.5..=most).contains(&(evaluated / reaching)),
            "{scene}: {evaluated} for {reaching}"
        );
    }
}

#[test]
fn a_sweep_can_keep_the_overlap_that_pixels_see() {
    let report = bench(Path::new("."), "field-1k --size 96x54 --lights 256,1k,32k --keep-overlap");
    let reaching = [0, 1, 2].map(|point| report["points"][point]["reaching_per_pixel"].as_f64().unwrap());
    assert!(reaching.iter().all(|each| (each / reaching[1] - 1.0).abs() < 0.05), "{reaching:?}");
}

#[test]
fn a_sweep_is_written_in_every_format_with_the_scenes_name_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    std::fs::write(folder.join("=a&b,c.toml"), "objects = [{ mesh = 'cube' }]").unwrap();
    let sweep = "bench =a&b,c.toml --size 64x36 --frames 2 --lights 16,1k --keep-overlap --with-reference --give-up-after 900";
    let csv = succeeds(folder, &format!("{sweep} --csv --html r.html --trace t.json"));
    let rows: Vec<_> = csv.lines().collect();
    assert!(
        rows.len() == 5
            && rows[0].contains("gpu_ms lit geometry")
            && rows[4].starts_with("\"'=a&b,c.toml\",")
            && rows[4].contains(",1024,none,")
    );

    let page = std::fs::read_to_string(folder.join("r.html")).unwrap();
    assert!(
        page.contains("=a&amp;b,c.toml")
            && page.matches("<svg").count() == 2
            && page.contains("data:image/png")
            && !page.contains("http")
    );

    let trace: Value = serde_json::from_slice(&std::fs::read(folder.join("t.json")).unwrap()).unwrap();
    let spans = |name: &str, track: u32| {
        trace["traceEvents"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["name"] == name && it["tid"] == track)
            .count()
    };
    assert_eq!((spans("submit", 1), spans("lit geometry", 2)), (8, 8));
}

#[test]
fn a_point_that_would_take_too_long_is_given_up_and_says_so() {
    let table = succeeds(
        Path::new("."),
        "bench field-1k --size 64x36 --frames 1 --lights 2k --with-reference --give-up-after 0.000001",
    );
    assert!(
        table.contains("given up: a frame took") && table.contains("given up: a frame would take about"),
        "{table}"
    );
}

#[test]
fn a_baseline_is_compared_pass_by_pass() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let passes = json!([{"name": "lit geometry", "gpu_ms": 4.0}, {"name": "of old", "gpu_ms": 2.0}]);
    let old = json!({"frame_ms": {"median": 1e7}, "passes": passes});
    std::fs::write(folder.join("old.json"), old.to_string()).unwrap();
    let new = bench(folder, "cube --size 32x32 --baseline old.json");
    let [passes, changes] = [&new["passes"], &new["baseline"][0]["passes"]].map(|it| it.as_array().unwrap());
    assert!(passes.len() > 1 && passes.iter().any(|pass| pass["name"] == "lit geometry"));
    for (pass, change) in passes.iter().zip(changes) {
        assert_eq!((&pass["name"], &pass["gpu_ms"]), (&change["name"], &change["gpu_ms"]));
        if pass["name"] == "lit geometry" {
            let expected = 25.0 * pass["gpu_ms"].as_f64().unwrap() - 100.0;
            assert!((change["change_percent"].as_f64().unwrap() - expected).abs() < 1e-6, "{change}");
        } else {
            assert!(change["baseline_ms"].is_null() && change["change_percent"].is_null(), "{change}");
        }
    }
    let gone = json!({"name": "of old", "baseline_ms": 2.0, "gpu_ms": null, "change_percent": null});
    assert_eq!(changes[passes.len()..], [gone]);

    let table = command(folder, "bench cube --size 32x32 --frames 1 --baseline old.json").output().unwrap();
    let table = String::from_utf8(table.stdout).unwrap();
    assert!(table.lines().any(|line| line.contains("of old") && line.ends_with("-2.000 (gone)")), "{table}");
}

#[test]
fn a_baseline_fails_only_beyond_the_margin() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let mut old = bench(folder, "cube --size 32x32");
    let mut save = |median: f64| {
        old["frame_ms"]["median"] = json!(median);
        std::fs::write(folder.join("old.json"), format!("\u{feff}{old}")).unwrap();
    };
    save(1e7);
    assert_eq!(bench(folder, "cube --size 32x32 --baseline old.json")["baseline"][0]["regressed"], false);
    save(1e-6);
    fails(
        &mut command(folder, "bench cube --size 32x32 --frames 1 --baseline old.json --margin 50"),
        1,
        "by more than 50%",
    );
    fails(
        &mut command(folder, "bench field-1k --size 32x32 --frames 1 --baseline old.json"),
        1,
        "none of its points",
    );
    std::fs::write(folder.join("old.json"), "{\n\"frame_ms\": 3}").unwrap();
    fails(&mut command(folder, "bench cube --baseline old.json"), 1, "line 2");
}

#[test]
fn one_renderer_switches_between_all_ways_of_shadow_tracing() {
    let mut scene = Scene::built_in("cubes").unwrap();
    let options = plain(96, 54);
    for (rays, mut renderer) in Validated::each_way() {
        scene.render.shadows = false;
        let unshadowed = renderer.render(&scene, &options);
        scene.render.shadows = true;
        let expected = renderer.render(&scene, &options);
        assert!(Errors::between(expected.pixels(), unshadowed.pixels()).mean() > 0.5);
        for tracing in [ShadowTracing::SingleRays, ShadowTracing::RayQuery, ShadowTracing::Shafts] {
            match renderer.renderer().render(&scene, &with(options, |it| it.tracing = tracing)) {
                Ok(picture) => {
                    assert!(Errors::between(picture.pixels(), expected.pixels()).percentile(99.8) <= 1)
                }
                Err(error) => {
                    assert_eq!((tracing, rays), (ShadowTracing::RayQuery, ShadowRays::Shader));
                    assert!(error.to_string().contains("no ray query"), "{error}");
                }
            }
        }
    }
}
