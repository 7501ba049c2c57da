//! Files that change on disk, are dropped on the window, or are written from it.

use crate::desktop::Desktop;
use crate::wall::*;
use crate::{eventually, require};

#[test]
fn the_window_follows_its_file_through_an_edit_a_mistake_and_a_conflict() {
    let desktop = Desktop::new();
    let with_ambient = |ambient: &str| desktop.write("wall.toml", &SCENE.replace("0.2", ambient));
    with_ambient("0.2");
    let viewer = desktop.view("wall.toml");
    viewer.shows(SPOT, AS_WRITTEN.color());

    with_ambient("0.6");
    let edited = Lights { ambient: 0.6, ..AS_WRITTEN };
    viewer.shows(SPOT, edited.color());

    with_ambient("bright");
    viewer.shows(BANNER, PANEL_COLOR);
    viewer.shows(SPOT, edited.color());
    assert!(desktop.read("stderr").contains("wall.toml:11"), "{}", desktop.read("stderr"));
    with_ambient("0.2");
    viewer.shows(SPOT, AS_WRITTEN.color());
    assert_ne!(viewer.pixel(BANNER), PANEL_COLOR);

    viewer.act("key 2");
    viewer.is_titled("wall.toml*");
    with_ambient("0.6");
    viewer.shows(BANNER, PANEL_COLOR);
    viewer.shows(SPOT, Lights { sky: 0.0, ..AS_WRITTEN }.color());
    viewer.act("key F5");
    viewer.shows(SPOT, edited.color());
    viewer.quit();
}

#[test]
fn a_file_that_stays_empty_is_an_empty_scene() {
    let desktop = Desktop::new();
    let viewer = on_the_wall(&desktop);
    desktop.write("wall.toml", "");
    viewer.shows(SPOT, [0; 3]);
    desktop.write("wall.toml", SCENE);
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer.quit();
}

#[test]
fn a_texture_that_changes_is_taken_under_unsaved_edits_and_closing_asks_first() {
    let desktop = Desktop::new();
    let paint =
        |grey| image::RgbImage::from_pixel(2, 2, image::Rgb([grey; 3])).save(desktop.path("t.png")).unwrap();
    paint(255);
    desktop.write("wall.toml", &SCENE.replace("diffuse = 1", "diffuse = 1\ntexture = \"t.png\""));
    let viewer = desktop.view("wall.toml");
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer.act("key 1");
    viewer.shows(SPOT, [0, 102, 51]);
    paint(128);
    viewer.shows(SPOT, [0, 51, 26]);

    // The dialog dims what is behind it.
    viewer.ask_to_close();
    viewer.shows(SPOT, [0, 27, 14]);
    viewer.act("key Escape");
    viewer.shows(SPOT, [0, 51, 26]);
    viewer.ask_to_close();
    viewer.shows(SPOT, [0, 27, 14]);
    viewer.act("key Return");
    viewer.ends_well();
    assert!(desktop.read("wall.toml").contains("enabled = false"));
}

#[test]
fn a_built_in_scene_is_saved_under_a_new_name_and_a_dropped_file_opens() {
    let desktop = Desktop::new();
    desktop.write("wall.toml", SCENE);
    desktop.write("mine-001.png", "not to be overwritten");
    let viewer = desktop.view("cube");
    viewer.is_titled("cube");
    viewer.act("key 1 ctrl+s");
    // The first name is taken, and Enter then asks for another.
    viewer.type_line("wall");
    viewer.act("key Return");
    viewer.type_line("mine");
    viewer.is_titled("mine.toml");
    assert_eq!(desktop.read("wall.toml"), SCENE);

    viewer.act("key p F12");
    let screenshot =
        eventually(|| image::open(desktop.path("mine-002.png")).map_err(|error| error.to_string()));
    assert!(screenshot.into_rgb8() == desktop.render("mine.toml --size 800x600"));
    assert_eq!(desktop.read("mine-001.png"), "not to be overwritten");
    let is_captured =
        || std::fs::read(desktop.path("mine-001.rdc")).is_ok_and(|bytes| bytes.starts_with(b"RDOC"));
    eventually(|| require(is_captured(), desktop.read("stderr")));

    viewer.drop_file(&desktop.path("wall.toml"));
    viewer.is_titled("wall.toml");
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer.quit();
}

#[test]
fn a_window_that_is_destroyed_leaves_its_edits_in_a_recovery_file() {
    let desktop = Desktop::new();
    let viewer = on_the_wall(&desktop);
    viewer.act("key 2");
    viewer.shows(SPOT, Lights { sky: 0.0, ..AS_WRITTEN }.color());
    viewer.act("windowclose WINDOW");
    eventually(|| {
        require(desktop.read("stderr").contains("wall-recovered-001.toml"), desktop.read("stderr"))
    });
    assert!(desktop.read("wall-recovered-001.toml").contains("enabled = false"));
    assert_eq!(desktop.read("wall.toml"), SCENE);
}

#[test]
fn a_dropped_picture_lights_the_scene_and_is_saved_with_it() {
    let desktop = Desktop::new();
    desktop.write("wall.toml", SCENE);
    desktop.write("sky.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n~~~~~~~~");
    let viewer = desktop.view("wall.toml");
    viewer.shows(SPOT, AS_WRITTEN.color());
    viewer.drop_file(&desktop.path("sky.hdr"));
    viewer.is_titled("wall.toml*");
    viewer.act("key ctrl+s");
    viewer.is_titled("wall.toml");
    assert!(desktop.read("wall.toml").contains("[environment]\nmap = \"sky.hdr\""));
    let lit = desktop.render("wall.toml --size 800x600")[(SPOT[0], SPOT[1])].0;
    assert!(lit[2] > AS_WRITTEN.color()[2] + 10, "{lit:?}");
    viewer.shows(SPOT, lit);
    viewer.quit();
}
