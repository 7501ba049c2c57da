//! Glowworm's pictures against those of other renderers; see `reference/README.md`.

use std::path::{Path, PathBuf};

use glowworm::{Msaa, Scene, Seconds};

use crate::evidence::assert_varied;
use crate::support::{Errors, Validated, plain, succeeds, with};

fn reference(name: &str, extension: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/render/reference/{name}.{extension}"))
}

fn errors(renderer: &mut Validated, scene: impl AsRef<Path>, name: &str, time: f64) -> Errors {
    errors_of(renderer, &Scene::load(scene).unwrap().scene, name, time)
}

fn errors_of(renderer: &mut Validated, scene: &Scene, name: &str, time: f64) -> Errors {
    let expected = image::open(reference(name, "png")).unwrap().into_rgb8();
    let options = with(plain(expected.width(), expected.height()), |it| it.time = Seconds(time));
    let picture = renderer.render(scene, &options);
    Errors::between(picture.pixels(), expected.as_chunks().0)
}

/// The pixels that are left out are silhouettes, where a ray and a rasteriser may disagree.
#[track_caller]
fn assert_matches(name: &str, errors: &Errors) {
    assert!(errors.percentile(99.7) <= 2, "{name}: {errors}");
}

#[test]
fn the_reference_scenes_match() {
    let mut renderer = Validated::new();
    for (name, time) in [
        ("book-cube", 0.0),
        ("lab-three-lights", 0.0),
        ("wide-spots", 0.0),
        ("pile-up", 0.0),
        ("orthographic", 0.0),
        ("in-motion", 1.25),
    ] {
        assert_matches(name, &errors(&mut renderer, reference(name, "toml"), name, time));
    }
}

#[test]
fn the_fields_match_up_to_a_million_lights() {
    let mut renderer = Validated::new();
    for name in ["field-1k", "field-16k", "field-128k", "field-1m"] {
        assert_matches(name, &errors(&mut renderer, name, name, 0.0));
    }
}

#[test]
fn the_open_fields_match_within_the_promise() {
    let mut renderer = Validated::new();
    for name in ["field-open-16k", "field-open-1m"] {
        let errors = errors(&mut renderer, name, name, 0.0);
        assert!(errors.mean() <= 1.0 && errors.percentile(99.0) <= 4, "{name}: {errors}");
    }
}

#[test]
fn the_physical_spheres_match() {
    let mut renderer = Validated::new();
    let [exact, grouped] = ["physical/spheres", "physical/open-spheres"]
        .map(|name| errors(&mut renderer, reference(name, "toml"), name, 0.0));
    assert_matches("spheres", &exact);
    assert!(grouped.mean() <= 1.0 && grouped.percentile(99.0) <= 4, "{grouped}");
}

/// Shadows add edges to the silhouettes.
#[test]
fn the_shadowed_rooms_match_each_way() {
    for (way, mut renderer) in Validated::each_way() {
        for name in ["shadows/room", "shadows/low-sun", "shadows/open-rooms"] {
            let errors = errors(&mut renderer, reference(name, "toml"), name, 0.0);
            let is_good = match name {
                "shadows/open-rooms" => errors.mean() <= 1.0 && errors.percentile(99.0) <= 4,
                _ => errors.percentile(99.5) <= 2,
            };
            assert!(is_good, "{name} by {way:?}: {errors}");
        }
    }
}

/// Two triangles of one wall share pixels along their diagonal, and each has to find its own ray there.
#[test]
fn with_msaa_each_fragment_gets_the_shadow_of_its_own_ray() {
    let scene = Scene::load(reference("shadows/room", "toml")).unwrap().scene;
    let errors = Validated::new().errors(&scene, &with(plain(160, 90), |it| it.msaa = Msaa::X4));
    assert!(errors.percentile(99.99) <= 1, "{errors}");
}

/// 800 lights at each pixel, each with a long walk through the tree: far beyond lavapipe's limit on loops.
#[test]
fn the_lattice_matches_each_way() {
    for (way, mut renderer) in Validated::each_way() {
        let errors = errors(&mut renderer, reference("shadows/lattice", "toml"), "shadows/lattice", 0.0);
        assert!(errors.percentile(99.5) <= 2, "by {way:?}: {errors}");
    }
}

#[test]
fn the_shadowed_fields_match_up_to_a_million_lights() {
    let mut renderer = Validated::new();
    for name in ["field-1k", "field-1m"] {
        let scene = with(Scene::load(name).unwrap().scene, |it| it.render.shadows = true);
        let errors = errors_of(&mut renderer, &scene, &format!("shadows/{name}"), 0.0);
        assert!(errors.percentile(99.5) <= 2, "{name}: {errors}");
    }
}

fn assert_soft_scenes_match(renderer: &mut Validated, names: &[&str]) {
    for name in names.iter().map(|name| format!("soft/{name}")) {
        let errors = errors(renderer, reference(&name, "toml"), &name, 0.0);
        assert!(errors.mean() <= 0.8 && errors.percentile(99.0) <= 8, "{name}: {errors}");
    }
}

#[test]
fn the_soft_scenes_of_few_lights_match_each_way() {
    for (_, mut renderer) in Validated::each_way() {
        assert_soft_scenes_match(&mut renderer, &["pergola", "bulbs", "softbox"]);
    }
}

#[test]
fn the_soft_scenes_of_many_lights_match() {
    assert_soft_scenes_match(&mut Validated::new(), &["field-1k", "office"]);
}

#[test]
fn every_built_in_scene_shows_something_with_validation_silent() {
    let mut renderer = Validated::new();
    let listing = succeeds(Path::new("."), "scenes");
    let names: Vec<_> = listing.lines().filter_map(|line| line.split_whitespace().next()).collect();
    assert!(
        ["glade", "cube", "cubes", "day", "flashlight", "orbit", "field-1m"]
            .iter()
            .all(|name| names.contains(name))
    );
    for name in names {
        let options =
            with(plain(160, 90), |it| (it.msaa, it.gizmos, it.time) = (Msaa::X4, true, Seconds(3.0)));
        let picture = renderer.render(&Scene::load(name).unwrap().scene, &options);
        assert_varied(picture.pixels());
        assert!(
            picture.pixels().iter().filter(|pixel| pixel.iter().any(|&level| level > 60)).count() > 300,
            "{name}"
        );
    }
}
