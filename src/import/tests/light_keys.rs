//! The keys of a light's size, strength and files: read, set and saved.

use std::fs;
use std::sync::Arc;

use glam::Vec2;

use super::save::saved;
use super::set::with;
use super::{DOWNLIGHT, Folder, png};
use crate::import::{Assets, Progress, save_scene};
use crate::scene::{AreaShape, Degrees, LightKind, Scene, Strength};

const LUMINAIRES: &str = "\
[[lights]]
type = 'spot'
profile = 'lamp.ies'  # the maker's
texture = 'slide.png'
grid = { count = [4, 1, 5], step = [1, 0, 1] }

[[lights]]
type = 'spot'
profile = './LAMP.ies'
texture = 'slide.png'
intensity = 1
";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("lamp.ies", DOWNLIGHT);
    folder.write("slide.png", png(&[[255; 4]; 3]));
    folder
}

#[test]
fn every_key_is_read() {
    let text = "lights = [{ type = 'area', shape = 'disc', size = 2, roll = 30, visible = true, lumens = 800, kelvin = 2700 },
        { type = 'directional', angular_radius = 0.27, lux = 5, grid = { count = [9, 9, 9], step = [1, 1, 1] } },
        { radius = 0.1, candela = 7 }]
        swarms = [{ count = 2, min = [0, 0, 0], max = [1, 1, 1], radius = 0.2, visible = true }]";
    let scene = Folder::new().load("a.toml", text).scene;
    let [panel, sun, bulb] = &scene.lights[..] else { panic!() };
    assert_eq!((panel.kind, panel.shape, panel.size), (LightKind::Area, AreaShape::Disc, Vec2::splat(2.0)));
    assert_eq!((panel.roll, panel.visible, panel.kelvin), (Degrees(30.0), true, Some(2700.0)));
    let strengths = [Strength::Lumens(800.0), Strength::Lux(5.0), Strength::Candela(7.0)];
    assert_eq!([panel, sun, bulb].map(|it| it.strength), strengths.map(Some));
    assert_eq!((sun.angular_radius, bulb.radius, scene.light_count()), (Degrees(0.27), 0.1, 5));
    assert_eq!((scene.swarms[0].radius, scene.swarms[0].visible), (0.2, true));
}

#[test]
fn lights_share_their_files_and_a_profile_brings_its_candela_unless_told_otherwise() {
    let folder = folder();
    let loaded = folder.load("a.toml", LUMINAIRES);
    let [first, second] = &loaded.scene.lights[..] else { panic!() };
    assert!(Arc::ptr_eq(first.profile.as_ref().unwrap(), second.profile.as_ref().unwrap()));
    assert!(first.texture == second.texture && first.slide().unwrap().texture.size().x == 3);
    assert_eq!(
        (first.strength, second.strength, loaded.scene.light_count()),
        (Some(Strength::OfProfile), None, 21)
    );
    assert!(["lamp.ies", "slide.png"].iter().all(|name| loaded.files.contains(&folder.path(name))));
}

#[test]
fn files_that_are_read_again_take_the_place_of_the_old() {
    let folder = folder();
    let mut scene = folder.load("a.toml", LUMINAIRES).scene;
    folder.write("lamp.ies", DOWNLIGHT.replace("50", "70"));
    folder.write("slide.png", png(&[[255; 4]]));
    let names = Assets::of(&scene).missing_from(&Assets::default());
    Assets::read(names, false, &Progress::default()).0.give_to(&mut scene);
    let light = &scene.lights[1];
    assert_eq!(
        (light.used_profile().unwrap().peak_candela(), light.slide().unwrap().texture.size().x),
        (70.0, 1)
    );
}

#[test]
fn a_strength_that_is_set_replaces_the_one_in_the_file() {
    let folder = folder();
    let path = folder.write("a.toml", "lights = [{ intensity = 3 }, { lumens = 9 }, { type = 'area' }]");
    let profile = format!("lights.2.profile='{}'", folder.path("lamp.ies").display());
    let settings = ["lights.0.candela=4", "lights.1.intensity=2", &profile, "lights.2.size.1=3"];
    let lights = with(&path, &settings).unwrap().scene.lights;
    let strengths = Vec::from_iter(lights.iter().map(|it| it.strength));
    assert_eq!(strengths, [Some(Strength::Candela(4.0)), None, Some(Strength::OfProfile)]);
    assert_eq!((lights[1].intensity, lights[2].size), (2.0, Vec2::new(1.0, 3.0)));

    let lights = with(folder.write("b.toml", LUMINAIRES), &["lights.0.roll=5"]).unwrap().scene.lights;
    assert_eq!((lights[0].strength, lights[1].strength), (Some(Strength::OfProfile), None));
    assert_eq!(lights[0].used_profile().unwrap().peak_candela(), 50.0);
}

#[test]
fn saving_keeps_comments_and_gives_the_strength_once() {
    let text = saved("[[lights]]\ntype = 'area'\nsize = 2  # a softbox\nintensity = 1\n", |scene| {
        (scene.lights[0].size.y, scene.lights[0].strength) = (1.0, Some(Strength::Lumens(800.0)));
    });
    assert_eq!(text, "[[lights]]\ntype = 'area'\nsize = [2, 1]  # a softbox\nlumens = 800\n");

    let folder = folder();
    let loaded = folder.load("a.toml", LUMINAIRES);
    let mut scene = loaded.scene.clone();
    (scene.lights[0].strength, scene.lights[1].strength) = (None, Some(Strength::OfProfile));
    let moved = folder.write("sub/b.toml", "");
    save_scene(&scene, &loaded, &moved).unwrap();
    assert!(fs::read_to_string(&moved).unwrap().contains("\"../lamp.ies\"  # the maker's"));
    let lights = Scene::load(&moved).unwrap().scene.lights;
    assert_eq!((lights[0].strength, lights[1].strength), (None, Some(Strength::OfProfile)));
    assert!(save_scene(&scene, &loaded, &folder.path("lamp.ies")).is_err());
}

#[test]
fn mistakes_are_named() {
    for (keys, start) in [
        ("intensity = 1\nlumens = 2", "`lumens` cannot stand together with `intensity`"),
        ("radius = 1\nlux = 2", "`lux` is for a directional light"),
        ("type = 'directional'\ncandela = 2", "`candela` is not for a directional light"),
        ("roll = 1\nlumens = -2", "`lumens` must not be negative"),
        ("roll = 1\nkelvin = 27", "`kelvin` must be from 1000 to 40000, not 27"),
        ("roll = 1\nradius = -1", "`radius` must not be negative"),
        ("roll = 1\nangular_radius = 91", "`angular_radius` must be from 0 to 90"),
        ("type = 'area'\nsize = [1, 0]", "`size` must be above 0"),
        ("type = 'area'\nsize = [1, 1, 1]", "`size` must be a number or a list of two"),
        ("type = 'area'\nshape = 'disk'", "`shape` must be one of \"rectangle\", \"disc\""),
        ("roll = 1\nprofile = 'none.ies'", "`profile` names \"none.ies\", but there is no file"),
        (
            "roll = 1\ngrid = { count = [4096, 4096, 1], step = [1, 1, 1] }",
            "`grid` brings the scene to 16777216 lights",
        ),
    ] {
        let message = Folder::new().error("a.toml", format!("[[lights]]\n{keys}"));
        assert!(message.starts_with(&format!("a.toml:3: light 1: {start}")), "{message}");
    }
    folder().load("a.toml", "[[lights]]\ntexture = 'slide.png'").warns_only("only a spot projects one");
    folder()
        .load("a.toml", "[[lights]]\ntype = 'directional'\nradius = 1")
        .warns_only("has `angular_radius`");
}
