//! A scene from nothing, as the manual's first steps have it.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use glowworm::{Scene, Vec3};

use crate::desktop::{Desktop, Viewer};
use crate::wall::PANEL_COLOR;
use crate::{eventually, require};

const NEW: &str = "--new --size 800x720 --msaa 1 --validate";
const BANNER: [u32; 2] = [550, 45];
const ADD_MENU: [u32; 2] = [105, 16];
/// How far down each is in that menu.
const FLOOR: u32 = 43;
const CUBE: u32 = 67;
const SPHERE: u32 = 91;
const POINT_LIGHT: u32 = 173;
/// On the Objects tab, and in the picker that it opens.
const SWATCH: [u32; 2] = [120, 399];
const HEX_FIELD: [u32; 2] = [258, 574];
const SPHERES_MIDDLE: [u32; 2] = [563, 346];

fn add(viewer: &Viewer, item: u32) {
    viewer.click(ADD_MENU);
    viewer.shows([305, 270], PANEL_COLOR);
    viewer.click([110, item]);
}

fn saved_as(viewer: &Viewer, desktop: &Desktop, name: &str) -> Scene {
    viewer.act("key ctrl+s");
    viewer.type_line(name);
    viewer.is_titled(name);
    Scene::load(desktop.path(name)).unwrap().scene
}

#[test]
fn a_lit_scene_is_built_from_nothing_and_renders_as_it_was_shown() {
    let desktop = Desktop::new();
    let viewer = desktop.start(&mut desktop.command(NEW));
    viewer.shows(BANNER, PANEL_COLOR);
    [FLOOR, CUBE, SPHERE].into_iter().for_each(|item| add(&viewer, item));
    viewer.click(SWATCH);
    viewer.enter(HEX_FIELD, "#ff0000");
    viewer.click(SWATCH);
    viewer.drag(1, SPHERES_MIDDLE, [520, 460]);
    viewer.shows([700, 600], [0; 3]);
    viewer.shows(BANNER, PANEL_COLOR);
    add(&viewer, POINT_LIGHT);
    eventually(|| require(viewer.pixel(BANNER) != PANEL_COLOR, "it still says that there is no light"));
    viewer.drag(1, [700, 600], [680, 610]);

    let scene = saved_as(&viewer, &desktop, "first.toml");
    let [floor, cube, sphere] = &scene.objects[..] else { panic!("{}", desktop.read("first.toml")) };
    assert_eq!([floor.position, cube.position], [Vec3::ZERO, Vec3::Y * 0.5]);
    assert!(sphere.position.y == 0.5 && sphere.position.z > 1.0 && scene.lights.len() == 1);
    let picture = desktop.render("first.toml --size 800x720");
    viewer.act("key h");
    viewer.shows_picture(&picture);
    viewer.quit();

    let red = picture.pixels().filter(|pixel| pixel[0] > 60 && pixel[1] < pixel[0] / 2).count();
    let unshadowed = desktop.render("first.toml --size 800x720 --set render.shadows=false");
    let shadowed = picture.pixels().zip(unshadowed.pixels()).filter(|(a, b)| a[1] == 0 && b[1] > 60).count();
    assert!(red > 3000 && shadowed > 3000, "{red} pixels are red and {shadowed} in shadow");
}

#[test]
fn a_model_is_added_through_the_systems_dialog_and_another_by_dropping_it() {
    let desktop = Desktop::new();
    desktop.write("a sail.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    desktop.write("flag.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
    // With no portal on the bus, the system's dialog is this program.
    desktop.write("zenity", "#!/bin/sh\necho \"$@\" >> asked\ncat answer\n");
    fs::set_permissions(desktop.path("zenity"), fs::Permissions::from_mode(0o755)).unwrap();
    let answer = |name| desktop.write("answer", &format!("{}\n", desktop.path(name).display()));
    let mut command = desktop.command(NEW);
    command
        .env_remove("GLOWWORM_DIALOG")
        .env("PATH", format!("{}:/usr/bin:/bin", desktop.path("").display()));
    command.env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}", desktop.path("no-bus").display()));
    let viewer = desktop.start(&mut command);
    viewer.shows(BANNER, PANEL_COLOR);

    answer("a sail.obj");
    viewer.act("key ctrl+i");
    viewer.is_titled("untitled*");
    assert!(desktop.read("asked").contains("*.glb"), "{}", desktop.read("asked"));
    answer("mine.toml");
    viewer.act("key ctrl+s");
    viewer.is_titled("mine.toml");
    viewer.drop_file(&desktop.path("flag.obj"));
    viewer.is_titled("mine.toml*");
    viewer.act("key ctrl+s");
    viewer.is_titled("mine.toml");
    assert_eq!(Scene::load(desktop.path("mine.toml")).unwrap().scene.triangle_count(), 3);
    viewer.quit();
}

#[test]
fn looking_around_goes_on_beyond_the_windows_edge_and_gives_the_pointer_back() {
    let desktop = Desktop::new();
    let viewer = desktop.start(&mut desktop.command(NEW));
    viewer.shows(BANNER, PANEL_COLOR);
    viewer.act("mousemove 500 400 mousedown 3");
    let mut moved = 0;
    while moved < 800 {
        viewer.act("mousemove_relative 50 0");
        moved += 50;
        eventually(|| require(moved < 100 || viewer.pointer()[0] <= 500, "the pointer is not held"));
    }
    viewer.act("mouseup 3");
    eventually(|| require(viewer.pointer()[0] > 500, "the pointer is not back"));

    // A pixel is 0.004 radians.
    let camera = saved_as(&viewer, &desktop, "turned.toml").camera.unwrap();
    let [before, after] = [-camera.position, camera.target - camera.position].map(|it| it.with_y(0.0));
    assert!((before.angle_between(after) - (std::f32::consts::TAU - 3.2)).abs() < 0.01, "{camera:?}");
    viewer.quit();
}
