//! `shadows`, `casts_shadows` and a swarm's `colors`, read and saved.

use glam::Vec3;

use super::Folder;
use super::save::saved;
use crate::scene::{Light, Material, Model, Object, Scene, Swarm};

const SCENE: &str = "\
[render]
shadows = true

[materials.glass]
casts_shadows = false

[[objects]]
casts_shadows = false
materials.default.casts_shadows = false

[[lights]]
casts_shadows = false

[[swarms]]
count = 9
min = [0, 0, 0]
max = [1, 1, 1]
casts_shadows = false
colors = [[1.0, 0.50, 0.2], 1e0]  # embers
";

fn switches(scene: &Scene) -> [bool; 6] {
    [
        !scene.render.shadows,
        scene.materials[0].casts_shadows,
        scene.objects[0].casts_shadows,
        scene.material_of(&scene.objects[0], 0).casts_shadows,
        scene.lights[0].casts_shadows,
        scene.swarms[0].casts_shadows,
    ]
}

#[test]
fn each_switch_is_read_by_itself() {
    let lines: Vec<_> = SCENE.lines().collect();
    let places = (0..lines.len()).filter(|&place| lines[place].contains("shadows"));
    for (number, place) in places.enumerate() {
        let without = [&lines[..place], &lines[place + 1..]].concat().join("\n");
        let scene = Folder::new().load("a.toml", without).scene;
        assert_eq!(switches(&scene), std::array::from_fn(|each| each == number));
        assert_eq!(scene.swarms[0].colors, [Vec3::new(1.0, 0.5, 0.2), Vec3::ONE]);
    }
}

#[test]
fn defaults_are_not_written() {
    let text = saved("version = 1\n", |scene| {
        scene.render.exposure = 2.0;
        scene.materials.push(Material::new("m"));
        scene.objects.push(Object::new(Model::cube()));
        scene.lights.push(Light::point(Vec3::Y));
        scene.swarms.push(Swarm::new(1, Vec3::ZERO, Vec3::ONE));
    });
    assert!(text.contains("[[swarms]]") && !text.contains("shadows") && !text.contains("colors"), "{text}");
}

#[test]
fn only_the_colours_that_changed_are_rewritten() {
    assert_eq!(saved(SCENE, |_| {}), SCENE);
    let colors = |edit: fn(&mut Vec<Vec3>)| {
        let text = saved(SCENE, |scene| edit(&mut scene.swarms[0].colors));
        text.strip_prefix(SCENE.split_once("[[1.0").unwrap().0).unwrap().replace("  # embers\n", "")
    };
    assert_eq!(colors(|colors| colors[0].z = 0.0), "[[1.0, 0.50, 0], 1e0]");
    assert_eq!(colors(|colors| colors[1].x = 2.0), "[[1.0, 0.50, 0.2], [2, 1, 1]]");
    assert_eq!(colors(|colors| colors.push(Vec3::X)), "[[1.0, 0.50, 0.2], 1e0, [1, 0, 0]]");
    assert_eq!(colors(|colors| colors.truncate(1)), "[[1.0, 0.50, 0.2]]");
    assert_eq!(colors(Vec::clear), "[]");
}

#[test]
fn mistakes_are_named() {
    let too_many = format!("[{}]", "1,".repeat(65_537));
    for (colors, cause) in [
        ("1", "must be a list of colours, each a number or a list of three, not 1"),
        ("[1, [1, 0]]", "must be a list of colours, each a number or a list of three, but holds [1, 0]"),
        ("[1, [1, -1, 0]]", "must not be negative, but is -1"),
        ("[nan]", "must be a finite number, not NaN"),
        (&too_many, "has 65537 colours; the limit is 65536"),
    ] {
        let message = Folder::new().error("a.toml", SCENE.replace("[[1.0, 0.50, 0.2], 1e0]", colors));
        assert_eq!(message, format!("a.toml:19: swarm 1: `colors` {cause}"));
    }
    let message = Folder::new().error("a.toml", "[[lights]]\ncast_shadow = false");
    assert!(message.ends_with("the nearest known key is `casts_shadows`"), "{message}");
}
